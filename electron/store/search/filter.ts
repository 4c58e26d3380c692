/** Compiles a search to the WHERE clause of a query on `spans`, `logs` or `points`. */
import { allOf, anyOf, FALSE, not, raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';
import { hasBelow } from './relations';
import { SearchError } from './syntax/terms';
import type { Condition, Term } from './syntax/terms';
import { fieldSql, LOGS, POINTS, SPANS, textSql } from './tables';
import type { Table } from './tables';

export interface Search {
  /** All must hold. */
  terms: Term[];
  from?: bigint;
  to?: bigint;
}

interface Subject {
  table: Table;
  /** A negated term then means that no span of the trace matches, and braces that some span does. */
  isTrace?: boolean;
}

const SPAN: Subject = { table: SPANS };
const TRACE: Subject = { table: SPANS, isTrace: true };

const tracesWhere = (condition: Sql): Sql => sql`(SELECT trace_id FROM spans WHERE ${condition})`;
const inTraceWith = (condition: Sql): Sql => sql`trace_id IN ${tracesWhere(condition)}`;
const negation = ({ isTrace }: Subject, condition: Sql): Sql =>
  isTrace ? sql`trace_id NOT IN ${tracesWhere(condition)}` : not(condition);

function termSql(subject: Subject, term: Term): Sql {
  const condition = conditionSql(subject, term);
  return term.negated ? negation(subject, condition) : condition;
}

const isAboutSpans = ({ type, negated }: Term): boolean => !negated && (type === 'span' || type === 'relation');

function conjunction(subject: Subject, terms: Term[]): Sql {
  const sets = subject === SPAN ? terms.filter(isAboutSpans) : [];
  if (sets.length < 2) return allOf(terms.map((term) => termSql(subject, term)));
  // `{A} && {B}` are the spans of either kind, in the traces that have both.
  const each = sets.map((term) => termSql(subject, term));
  return allOf([
    anyOf(each),
    ...each.map(inTraceWith),
    conjunction(
      subject,
      terms.filter((term) => !isAboutSpans(term)),
    ),
  ]);
}

function conditionSql(subject: Subject, condition: Condition): Sql {
  const { table, isTrace } = subject;
  const phraseSql = (text: string): Sql => textSql(table, { type: 'text', text, isQuoted: true });
  switch (condition.type) {
    case 'text':
      return textSql(table, condition);
    case 'has':
    case 'compare':
      return fieldSql(table, condition);
    case 'and':
      return conjunction(subject, condition.terms);
    case 'or':
      return anyOf(condition.terms.map((term) => termSql(subject, term)));
    case 'readings':
      return anyValidReading(subject, condition.readings);
    case 'span':
      if (isTrace) return inTraceWith(conditionSql(SPAN, condition));
      // In a log, `{}` is a placeholder that was left unfilled.
      return table === LOGS && condition.terms.length === 0 ? phraseSql('{}') : conjunction(subject, condition.terms);
    case 'relation':
      if (isTrace) return inTraceWith(conditionSql(SPAN, condition));
      return table === SPANS
        ? hasBelow(condition.depth, termSql(SPAN, condition.upper), termSql(SPAN, condition.lower))
        : FALSE;
    case 'not-word': {
      const word = textSql(table, { type: 'text', text: condition.word, isQuoted: false });
      return sql`CASE WHEN EXISTS (SELECT 1 FROM ${raw(table.table)} WHERE ${phraseSql(condition.phrase)})
        THEN ${allOf([phraseSql('NOT'), word])} ELSE ${negation(subject, word)} END`;
    }
  }
}

function anyValidReading(subject: Subject, readings: Condition[]): Sql {
  let fault: unknown;
  const valid = readings.flatMap((reading) => {
    try {
      return [conditionSql(subject, reading)];
    } catch (error) {
      if (!(error instanceof SearchError)) throw error;
      fault ??= error;
      return [];
    }
  });
  if (valid.length === 0) throw fault;
  return anyOf(valid);
}

function timeConditions({ from, to }: Search): Sql[] {
  return [...(from === undefined ? [] : [sql`time >= ${from}`]), ...(to === undefined ? [] : [sql`time <= ${to}`])];
}

function rowFilter(subject: Subject, search: Search): Sql {
  return allOf([...timeConditions(search), conjunction(subject, search.terms)]);
}

export function spanFilter(search: Search): Sql {
  return rowFilter(SPAN, search);
}

export function logFilter(search: Search): Sql {
  return rowFilter({ table: LOGS }, search);
}

export function pointFilter(search: Search): Sql {
  return rowFilter({ table: POINTS }, search);
}

/** Every span of the traces in which one span meets all the positive terms, and none meets a negated one. */
export function traceFilter(search: Search): Sql {
  const conditions = (isNegated: boolean): Sql[] =>
    search.terms.filter((term) => term.negated === isNegated).map((term) => conditionSql(TRACE, term));
  const [positive, negated] = [[...timeConditions(search), ...conditions(false)], conditions(true)];
  return allOf([
    ...(positive.length === 0 ? [] : [inTraceWith(allOf(positive))]),
    ...(negated.length === 0 ? [] : [negation(TRACE, anyOf(negated))]),
  ]);
}
