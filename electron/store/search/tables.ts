/** What each key and word of a search means for spans, logs and metric points. */
import { stripTerminalCodes } from '../../formats/log-text/terminal-codes';
import { SPAN_KINDS, STATUS_CODES } from '../../otlp/model';
import type { Signal } from '../../otlp/model';
import { spanIdSql, traceIdSql } from '../database/columns';
import { allOf, anyOf, FALSE, ifAnyRow, not, raw, sql, TRUE } from '../database/sql';
import type { Sql } from '../database/sql';
import { EVENT_NAME, PATTERN_TEXT } from '../rows/log-text';
import { FULL_SERVICE_NAME } from '../rows/service-names';
import { IS_OFF_THE_AXIS } from '../rows/span-times';
import { testAttribute } from './attribute-conditions';
import { compareBody } from './body-condition';
import { compareDuration, compareEnum, compareId, compareSeverity, compareText, isDecimal } from './comparisons';
import { testJson } from './json-conditions';
import { testEventName, testPackedAttribute } from './packed-attributes';
import { SCOPE_NAMES, SCOPE_VERSIONS } from './scope-name';
import { BUILT_IN_FIELDS, builtInField } from './syntax/terms';
import type { BuiltInField, Comparison, FieldCondition, Text } from './syntax/terms';
import { attributesContain, bodyContains, containsText, eventsContain } from './text-conditions';
import type { Columns } from './text-conditions';
import { onValues, testLeaf, wildcardMatch } from './value-tests';

interface BuiltIn {
  compare(comparison: Comparison): Sql;
  isSet: Sql;
  /** An attribute of the same name is found as well. */
  alsoAttribute?: 'attr' | 'any';
}

export interface Table extends Columns {
  fields: Partial<Record<BuiltInField, BuiltIn>>;
  /** Where a bare word is looked for, beside the service and the attribute values. */
  containsText(text: Text): Sql[];
  /** Where a key is looked for, beside the attributes of the record, its resource and its scope. */
  otherPlaces(key: string, condition: FieldCondition): Sql[];
}

/** Most searches fit no source, and the records are then scanned without a join. */
const inSource = (condition: Sql): Sql =>
  ifAnyRow('sources', condition, sql`source_id IN (SELECT id FROM sources WHERE ${condition})`, FALSE);
const inMetric = (condition: Sql): Sql => sql`metric_id IN (SELECT id FROM metrics WHERE ${condition})`;
const inScope = (condition: Sql): Sql => inSource(sql`id IN (SELECT id FROM ${SCOPE_NAMES} WHERE ${condition})`);
const NAME = raw('name');

export const after = (prefix: string, key: string): string[] =>
  key.startsWith(prefix) ? [key.slice(prefix.length)] : [];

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
    compare: (comparison) =>
      /[<>]/.test(comparison.operator) ? FALSE : inScope(compareText(raw('scope'), comparison)),
    isSet: inScope(raw("scope <> ''")),
    // OAuth has one.
    alsoAttribute: 'any',
  },
};

const RECORD_FIELDS: Table['fields'] = {
  ...SOURCE_FIELDS,
  name: { compare: (comparison) => compareText(NAME, comparison), isSet: raw("name <> ''") },
  trace_id: { compare: (comparison) => compareId('trace_id', comparison), isSet: raw('trace_id <> 0') },
  // Loggers often write this key as an attribute.
  span_id: {
    compare: (comparison) => compareId('span_id', comparison),
    isSet: raw('span_id <> 0'),
    alsoAttribute: 'attr',
  },
};

function isId({ text }: Text): Sql {
  const hex = text.replace(/^0x/i, '');
  if (/^[0-9a-f]{32}$/i.test(hex)) return sql`trace_id = ${traceIdSql(hex)}`;
  return /^[0-9a-f]{16}$/i.test(hex) ? sql`span_id = ${spanIdSql(hex)}` : FALSE;
}

export const SPANS: Table = {
  table: 'spans',
  fields: {
    ...RECORD_FIELDS,
    kind: { compare: (comparison) => compareEnum(raw('kind'), SPAN_KINDS, comparison), isSet: raw('kind <> 0') },
    status: {
      compare: (comparison) => compareEnum(raw('status'), STATUS_CODES, comparison),
      isSet: raw('status <> 0'),
    },
    duration: { compare: (comparison) => allOf([compareDuration(comparison), not(IS_OFF_THE_AXIS)]), isSet: TRUE },
  },
  containsText: (text) => [containsText(NAME, text), eventsContain(text), isId(text)],
  otherPlaces: (key, typed) => [
    onValues(typed, (condition) =>
      anyOf([
        ...[key, ...after('event.', key)].map((name) => testPackedAttribute('spans', name, condition)),
        key === 'event.name' ? testEventName(condition) : FALSE,
      ]),
    ),
  ],
};

const MAY_BE_JSON_BODY = raw(String.raw`regexp_matches(body, '^\s*(?:\[\s*)?\{')`);

export const LOGS: Table = {
  table: 'logs',
  ignoresCodes: true,
  fields: {
    ...RECORD_FIELDS,
    name: { compare: (comparison) => compareText(EVENT_NAME, comparison), isSet: sql`${EVENT_NAME} <> ''` },
    severity: { compare: compareSeverity, isSet: raw('severity <> 0') },
    body: { compare: compareBody, isSet: raw("body <> ''"), alsoAttribute: 'attr' },
  },
  containsText: (text) => [
    bodyContains(text),
    containsText(NAME, text),
    inScope(containsText(raw('scope'), text)),
    isId(text),
  ],
  otherPlaces: (key, typed) =>
    after('body.', key).map((path) =>
      onValues(typed, (condition) =>
        testJson({ table: 'logs', mayHold: MAY_BE_JSON_BODY, json: PATTERN_TEXT, path: `.${path}` }, condition),
      ),
    ),
};

export const POINTS: Table = {
  table: 'points',
  fields: {
    ...SOURCE_FIELDS,
    name: { compare: (comparison) => inMetric(compareText(NAME, comparison)), isSet: TRUE },
  },
  containsText: (text) => [inMetric(anyOf([containsText(NAME, text), containsText(raw('description'), text)]))],
  otherPlaces: () => [],
};

export function builtInFieldsOf(signal: Signal): BuiltInField[] {
  const { fields } = { traces: SPANS, logs: LOGS, metrics: POINTS }[signal];
  return BUILT_IN_FIELDS.filter((name) => name in fields);
}

/** `scope.name`, `scope.version`, and `scope.KEY` for an attribute. A condition on `sources`. */
function testScope(key: string, condition: FieldCondition): Sql {
  const attribute = testPackedAttribute('sources', key, condition);
  if (key !== 'name' && key !== 'version') return attribute;
  const [column, rows] = key === 'name' ? [raw('scope'), SCOPE_NAMES] : [raw('version'), SCOPE_VERSIONS];
  const leaves = sql`SELECT id, ${column} AS text, FALSE AS is_number FROM ${rows}`;
  return anyOf([attribute, sql`id IN (SELECT id FROM (${leaves}) WHERE text <> '' AND ${testLeaf(condition)})`]);
}

function testKey(table: Table, condition: FieldCondition): Sql {
  const { scope, key } = condition.field;
  const own = testAttribute(table, key, condition);
  const ofResource = testAttribute({ ...table, table: 'sources' }, key, condition);
  if (scope !== 'any') return scope === 'attr' ? own : inSource(ofResource);
  const ofScope = after('scope.', key).map((name) => onValues(condition, (plain) => testScope(name, plain)));
  return anyOf([own, inSource(anyOf([ofResource, ...ofScope])), ...table.otherPlaces(key, condition)]);
}

function testBuiltIn(table: Table, builtIn: BuiltIn, condition: FieldCondition): Sql {
  const { field } = condition;
  const attribute = builtIn.alsoAttribute
    ? testKey(table, { ...condition, field: { ...field, scope: builtIn.alsoAttribute } })
    : FALSE;
  if (condition.type === 'has') return anyOf([builtIn.isSet, attribute]);
  const pattern = wildcardMatch(condition);
  if (condition.operator === '!=' && (pattern || field.key === 'scope')) {
    return not(testBuiltIn(table, builtIn, { ...condition, operator: '=' }));
  }
  // In a log pattern, `<*>` is a wildcard already.
  const asTyped = !pattern || field.key === 'body' ? builtIn.compare(condition) : FALSE;
  return anyOf([asTyped, pattern ? builtIn.compare(pattern) : FALSE, attribute]);
}

export function fieldSql(table: Table, typed: FieldCondition): Sql {
  const name = builtInField(typed.field);
  // A value that is copied from a log has its codes.
  const hasCodes = table.ignoresCodes && typed.type === 'compare' && name !== 'name';
  const condition = hasCodes ? { ...typed, value: stripTerminalCodes(typed.value) } : typed;
  const builtIn = name && table.fields[name];
  if (builtIn) return testBuiltIn(table, builtIn, condition);
  // One search serves all signals, so `duration>1s` finds no logs, and is no error there.
  if (name && condition.type === 'compare' && /[<>]/.test(condition.operator) && !isDecimal(condition.value))
    return FALSE;
  return testKey(table, condition);
}

export function textSql(table: Table, typed: Text): Sql {
  const text = table.ignoresCodes ? { ...typed, text: stripTerminalCodes(typed.text) } : typed;
  const ofSource = [containsText(raw('service'), text), attributesContain({ ...table, table: 'sources' }, text)];
  return anyOf([...table.containsText(text), attributesContain(table, text), inSource(anyOf(ofSource))]);
}
