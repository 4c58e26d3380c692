/** Compiles a search to the WHERE clause of a query on `spans`, `logs` or `points`. */
import { stripTerminalCodes } from '../../formats/log-text/terminal-codes';
import { SPAN_KINDS, STATUS_CODES } from '../../otlp/model';
import type { Signal } from '../../otlp/model';
import { hasAttribute } from '../database/attribute-sql';
import { spanIdSql, traceIdSql } from '../database/columns';
import { allOf, anyOf, FALSE, not, raw, sql, TRUE } from '../database/sql';
import type { Sql } from '../database/sql';
import {
  EVENT_NAME,
  FILLED_TEMPLATE,
  IS_READ_AS_STORED,
  MAY_BE_BARE_TEMPLATE,
  TEMPLATE_AND_MESSAGE,
  testWithoutCodes,
} from '../rows/log-text';
import { FULL_SERVICE_NAME } from '../rows/service-names';
import { IS_OFF_THE_AXIS } from '../rows/span-times';
import { attributesContain, compareAttribute } from './attribute-conditions';
import { compareBody } from './body-condition';
import { compareDuration, compareEnum, compareId, compareSeverity, compareText, isDecimal } from './comparisons';
import type { Comparison } from './comparisons';
import { SCOPE_NAMES } from './scope-name';
import { BUILT_IN_FIELDS, builtInField } from './syntax/terms';
import type { BuiltInField, Condition, Field, Term } from './syntax/terms';

export interface Search {
  terms: Term[];
  from?: bigint;
  to?: bigint;
}

interface BuiltIn {
  compare(comparison: Comparison): Sql;
  isSet: Sql;
}

interface Table {
  fields: Partial<Record<BuiltInField, BuiltIn>>;
  /** Where a bare word is looked for, beside the service and the attribute values. */
  containsText(text: string): Sql[];
  /** Its text is searched as it is shown, without terminal codes. */
  ignoresCodes?: boolean;
}

const inSource = (condition: Sql): Sql => sql`source_id IN (SELECT id FROM sources WHERE ${condition})`;
const inMetric = (condition: Sql): Sql => sql`metric_id IN (SELECT id FROM metrics WHERE ${condition})`;
const inScope = (condition: Sql): Sql => sql`source_id IN (SELECT id FROM ${SCOPE_NAMES} WHERE ${condition})`;
const holds = (whole: Sql, text: string): Sql => sql`contains(lower(${whole}), lower(${text}))`;
const contains = (column: string, text: string): Sql => holds(raw(column), text);

const SCOPE_ATTRIBUTE: Field = { scope: 'any', key: 'scope' };

/** An attribute of this name, as OAuth has, is found as well. */
function compareScope(comparison: Comparison): Sql {
  if (comparison.operator === '!=') return not(compareScope({ ...comparison, operator: '=' }));
  const attribute = onAttribute(SCOPE_ATTRIBUTE, compareAttribute('scope', comparison));
  if (/[<>]/.test(comparison.operator)) return attribute;
  return anyOf([inScope(compareText(raw('scope'), comparison)), attribute]);
}

/** `api` stands for every service of that name, and `shop/api` for the one in that namespace. */
function compareService(comparison: Comparison): Sql {
  const byEitherName = [raw('service'), FULL_SERVICE_NAME].map((name) => compareText(name, comparison));
  // A pattern is not meant for a namespace unless it has the slash.
  if (comparison.operator === '~' && !comparison.value.includes('/')) byEitherName.pop();
  return inSource(comparison.operator === '!=' ? allOf(byEitherName) : anyOf(byEitherName));
}

const SOURCE_FIELDS: Table['fields'] = {
  service: { compare: compareService, isSet: TRUE },
  pipeline: { compare: (comparison) => inSource(compareText(raw('pipeline'), comparison)), isSet: TRUE },
  scope: {
    compare: compareScope,
    isSet: anyOf([inScope(raw("scope <> ''")), onAttribute(SCOPE_ATTRIBUTE, hasAttribute('scope'))]),
  },
};

const RECORD_FIELDS: Table['fields'] = {
  ...SOURCE_FIELDS,
  name: { compare: (comparison) => compareText(raw('name'), comparison), isSet: raw("name <> ''") },
  trace_id: { compare: (comparison) => compareId('trace_id', comparison), isSet: raw('trace_id <> 0') },
  span_id: {
    // Loggers often write this key as an attribute.
    compare: (comparison) => anyOf([compareId('span_id', comparison), compareAttribute('span_id', comparison)]),
    isSet: anyOf([raw('span_id <> 0'), hasAttribute('span_id')]),
  },
};

function isId(text: string): Sql {
  if (/^[0-9a-f]{32}$/i.test(text)) return sql`trace_id = ${traceIdSql(text)}`;
  return /^[0-9a-f]{16}$/i.test(text) ? sql`span_id = ${spanIdSql(text)}` : FALSE;
}

const SPANS: Table = {
  fields: {
    ...RECORD_FIELDS,
    kind: { compare: (comparison) => compareEnum(raw('kind'), SPAN_KINDS, comparison), isSet: raw('kind <> 0') },
    status: {
      compare: (comparison) => compareEnum(raw('status'), STATUS_CODES, comparison),
      isSet: raw('status <> 0'),
    },
    duration: { compare: (comparison) => allOf([compareDuration(comparison), not(IS_OFF_THE_AXIS)]), isSet: TRUE },
  },
  containsText: (text) => [contains('name', text), contains('rest_text', text), isId(text)],
};

const LOGS: Table = {
  fields: {
    ...RECORD_FIELDS,
    name: { compare: (comparison) => compareText(EVENT_NAME, comparison), isSet: sql`${EVENT_NAME} <> ''` },
    severity: { compare: compareSeverity, isSet: raw('severity <> 0') },
    body: {
      // An attribute of this name is found as well.
      compare: (comparison) => anyOf([compareBody(comparison), compareAttribute('body', comparison, testWithoutCodes)]),
      isSet: anyOf([raw("body <> ''"), hasAttribute('body')]),
    },
  },
  containsText: (text) => [
    sql`CASE WHEN ${IS_READ_AS_STORED} THEN ${contains('body', text)} ELSE ${holds(TEMPLATE_AND_MESSAGE, text)} END`,
    sql`CASE WHEN ${MAY_BE_BARE_TEMPLATE} THEN ${holds(FILLED_TEMPLATE, text)} END`,
    contains('name', text),
    inScope(contains('scope', text)),
    isId(text),
  ],
  ignoresCodes: true,
};

const POINTS: Table = {
  fields: {
    ...SOURCE_FIELDS,
    name: { compare: (comparison) => inMetric(compareText(raw('name'), comparison)), isSet: TRUE },
  },
  containsText: (text) => [inMetric(anyOf([contains('name', text), contains('description', text)]))],
};

export function builtInFieldsOf(signal: Signal): BuiltInField[] {
  const { fields } = { traces: SPANS, logs: LOGS, metrics: POINTS }[signal];
  return BUILT_IN_FIELDS.filter((name) => name in fields);
}

function onAttribute({ scope }: Field, condition: Sql): Sql {
  if (scope === 'any') return anyOf([condition, inSource(condition)]);
  return scope === 'attr' ? condition : inSource(condition);
}

/** A value that is copied from a log has its codes. */
function withPlainText(condition: Condition): Condition {
  if (condition.type === 'text') return { ...condition, text: stripTerminalCodes(condition.text) };
  if (condition.type === 'has' || builtInField(condition.field) === 'name') return condition;
  return { ...condition, value: stripTerminalCodes(condition.value) };
}

function conditionSql(table: Table, typed: Condition): Sql {
  const condition = table.ignoresCodes ? withPlainText(typed) : typed;
  const testOn = table.ignoresCodes ? testWithoutCodes : undefined;
  if (condition.type === 'text') {
    const { text } = condition;
    return anyOf([...table.containsText(text), attributesContain(text, testOn), inSource(contains('service', text))]);
  }
  const { field } = condition;
  const name = builtInField(field);
  const builtIn = name && table.fields[name];
  if (condition.type === 'has') return builtIn?.isSet ?? onAttribute(field, hasAttribute(field.key));
  if (builtIn) return builtIn.compare(condition);
  // One search serves all signals, so `duration>1s` finds no logs, and is no error there.
  if (name && /[<>]/.test(condition.operator) && !isDecimal(condition.value)) return FALSE;
  return onAttribute(field, compareAttribute(field.key, condition, testOn));
}

function positiveConditions(table: Table, { terms, from, to }: Search): Sql[] {
  return [
    ...(from === undefined ? [] : [sql`time >= ${from}`]),
    ...(to === undefined ? [] : [sql`time <= ${to}`]),
    ...terms.filter((term) => !term.negated).map((term) => conditionSql(table, term)),
  ];
}

function negatedConditions(table: Table, { terms }: Search): Sql[] {
  return terms.filter((term) => term.negated).map((term) => conditionSql(table, term));
}

function rowFilter(table: Table, search: Search): Sql {
  return allOf([...positiveConditions(table, search), ...negatedConditions(table, search).map(not)]);
}

export function spanFilter(search: Search): Sql {
  return rowFilter(SPANS, search);
}

export function logFilter(search: Search): Sql {
  return rowFilter(LOGS, search);
}

export function pointFilter(search: Search): Sql {
  return rowFilter(POINTS, search);
}

/** Every span of the traces in which one span meets all the positive terms, and none meets a negated one. */
export function traceFilter(search: Search): Sql {
  const tracesWhere = (condition: Sql): Sql => sql`(SELECT trace_id FROM spans WHERE ${condition})`;
  const positive = positiveConditions(SPANS, search);
  const negated = negatedConditions(SPANS, search);
  return allOf([
    ...(positive.length === 0 ? [] : [sql`trace_id IN ${tracesWhere(allOf(positive))}`]),
    ...(negated.length === 0 ? [] : [sql`trace_id NOT IN ${tracesWhere(anyOf(negated))}`]),
  ]);
}
