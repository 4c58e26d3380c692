/** The documented views, made of the extracts. */
import { SPAN_KINDS, STATUS_CODES, TEMPORALITIES } from '../../../otlp/model';
import { SEVERITY_NAMES, severityLevel } from '../../../otlp/severity';
import {
  ATTRIBUTE_TEXT_COLUMNS,
  columnOf,
  END,
  ESCAPE,
  escapeText,
  KEY,
  SHADOWED,
  VALUE,
} from '../../../store/database/attribute-columns';
import { entryStart } from '../../../store/database/attribute-sql';
import { textSql } from '../../../store/database/database';
import { columnsOf, VIEWS } from '../analysis/views';
import type { ViewName } from '../analysis/views';

/** The escape character comes last, so that what it leaves is not read as another escape. */
const ESCAPED_CHARACTERS = [SHADOWED, END, VALUE, KEY, ESCAPE];

function unescaped(text: string): string {
  const replaced = ESCAPED_CHARACTERS.reduce(
    (inner, char) => `replace(${inner}, ${textSql(escapeText(char))}, ${textSql(char)})`,
    text,
  );
  return `CASE WHEN contains(${text}, '${ESCAPE}') THEN ${replaced} ELSE ${text} END`;
}

/** A shadowed entry has no VALUE mark, and so is left out. */
function attributeMap(table: string): string {
  const text = `concat(${ATTRIBUTE_TEXT_COLUMNS.map((column) => `${table}.${column}`).join(', ')})`;
  const entries = `list_filter(string_split(${text}, '${KEY}'), lambda entry: contains(entry, '${VALUE}'))`;
  const parts = `list_transform(${entries}, lambda entry: string_split(replace(entry, '${END}', '${VALUE}'), '${VALUE}'))`;
  return `map_from_entries(list_transform(${parts}, lambda part: (${unescaped('part[1]')}, ${unescaped('part[2]')})))`;
}

/** A key that the record lacks has NULL, as a lookup in the whole map gives. */
function mapOfKeys(keys: string[]): string {
  const values = keys.map(
    (key) => `string_split(string_split(record.${columnOf(key)}, ${textSql(entryStart(key))})[2], '${END}')[1]`,
  );
  return `map([${keys.map(textSql).join()}], list_transform([${values.join()}]::VARCHAR[], lambda value: ${unescaped('value')}))`;
}

/** A number from a newer protocol stays a number. */
const word = (column: string, words: readonly string[]): string =>
  `CASE ${column} ${words.map((text, index) => `WHEN ${index} THEN '${text}'`).join(' ')} ELSE ${column}::VARCHAR END`;

const timestamp = (nanos: string): string => `make_timestamptz((${nanos} // 1000)::BIGINT)`;

const COMMON = {
  time: timestamp('record.time'),
  time_ns: 'try_cast(record.time AS BIGINT)',
  service: 'source.service',
  attributes: attributeMap('record'),
  resource_attributes: 'source.attributes',
  scope: 'source.scope',
  pipeline: 'source.pipeline',
};

const WITH_SOURCE = `LEFT JOIN (
  SELECT id, service, pipeline, decode_scope(data) AS scope, ${attributeMap('sources')} AS attributes
  FROM extracts.sources) AS source ON source.id = record.source_id`;

/** Few spans have a `rest`, and only those cost a call to JavaScript. */
const fromRest = (decoder: string, otherwise: string): string =>
  `CASE WHEN record.rest IS NULL THEN '${otherwise}' ELSE ${decoder}(record.rest) END`;

const fromPoint = (field: string): string => `decode_point(metric.type, record.data) -> '$.${field}'`;

const DEFINITIONS: { [View in ViewName]: { from: string; columns: Record<keyof (typeof VIEWS)[View], string> } } = {
  spans: {
    from: `extracts.spans AS record ${WITH_SOURCE}`,
    columns: {
      ...COMMON,
      name: 'record.name',
      kind: word('record.kind', SPAN_KINDS),
      status: word('record.status', STATUS_CODES),
      status_message: fromRest('decode_status_message', ''),
      duration_ms: 'record.usable_duration / 1e6',
      duration_ns: 'record.usable_duration',
      trace_id: 'record.trace_hex',
      span_id: 'record.span_hex',
      parent_span_id: 'record.parent_hex',
      events: `(${fromRest('decode_events', '[]')})::JSON`,
      links: `(${fromRest('decode_links', '[]')})::JSON`,
    },
  },
  logs: {
    from: `extracts.logs AS record ${WITH_SOURCE}`,
    columns: {
      ...COMMON,
      severity: word(
        'record.severity',
        SEVERITY_NAMES.map((_, number) => severityLevel(number)),
      ),
      severity_number: 'record.severity',
      severity_text: 'record.severity_text',
      body: `CASE WHEN record.template IS NULL THEN record.message
        ELSE coalesce(fill_template(record.template), record.message) END`,
      event_name: 'record.event_name',
      trace_id: 'record.trace_hex',
      span_id: 'record.span_hex',
    },
  },
  metric_points: {
    from: `extracts.points AS record LEFT JOIN extracts.metrics AS metric ON metric.id = record.metric_id ${WITH_SOURCE}`,
    columns: {
      ...COMMON,
      name: 'metric.name',
      type: "replace(metric.type, 'exponentialHistogram', 'exponential_histogram')",
      unit: 'metric.unit',
      description: 'metric.description',
      temporality: word('nullif(metric.temporality, 0)', TEMPORALITIES),
      is_monotonic: 'metric.is_monotonic',
      start_time: timestamp('nullif(record.start_time, 0)'),
      value: 'record.value',
      int_value: fromPoint('int_value'),
      count: fromPoint('count'),
      sum: fromPoint('sum'),
      min: fromPoint('min'),
      max: fromPoint('max'),
      bucket_bounds: fromPoint('bucket_bounds'),
      bucket_counts: fromPoint('bucket_counts'),
      exponential_buckets: fromPoint('exponential_buckets'),
      quantiles: fromPoint('quantiles'),
    },
  },
};

/** With `onlyKeys`, `attributes` holds no others. */
export function viewDefinition(view: ViewName, onlyKeys?: string[]): string {
  const { from, columns: whole } = DEFINITIONS[view];
  const columns: Record<string, string> = { ...whole, ...(onlyKeys && { attributes: mapOfKeys(onlyKeys) }) };
  const selected = columnsOf(view).map(([name, [type]]) => `(${columns[name]})::${type} AS "${name}"`);
  return `CREATE VIEW ${view} AS SELECT ${selected.join(', ')} FROM ${from}`;
}
