/** The views that SQL reads. Their names, columns and types are a promise to users; how they are stored is not. */

export type ColumnDoc = readonly [type: string, description: string];

const ATTRIBUTES = 'MAP(VARCHAR, VARCHAR)';

const ORIGIN = {
  resource_attributes: [ATTRIBUTES, "The resource's attributes, as text"],
  scope: ['VARCHAR', 'The name of the library or logger'],
  pipeline: ['VARCHAR', 'The pipeline that stored it'],
} as const;

const SERVICE = ['VARCHAR', 'The service, named as in the lists'] as const;
const TIME_NS = ['BIGINT', '`time` in nanoseconds since the epoch'] as const;

export const VIEWS = {
  spans: {
    time: ['TIMESTAMPTZ', 'When it started, to the microsecond'],
    service: SERVICE,
    name: ['VARCHAR', 'The operation'],
    kind: ['VARCHAR', '`unspecified`, `internal`, `server`, `client`, `producer` or `consumer`'],
    duration_ms: ['DOUBLE', 'NULL where its times are missing or unusable'],
    status: ['VARCHAR', '`unset`, `ok` or `error`'],
    status_message: ['VARCHAR', 'Empty where there is none'],
    trace_id: ['VARCHAR', '32 hex digits'],
    span_id: ['VARCHAR', '16 hex digits'],
    parent_span_id: ['VARCHAR', 'NULL for a root'],
    attributes: [ATTRIBUTES, 'As text: arrays and maps as JSON, bytes in base64'],
    events: [`STRUCT("time" TIMESTAMPTZ, "name" VARCHAR, attributes ${ATTRIBUTES})[]`, 'Exceptions are among them'],
    links: [`STRUCT(trace_id VARCHAR, span_id VARCHAR, attributes ${ATTRIBUTES})[]`, 'To other spans'],
    ...ORIGIN,
    time_ns: TIME_NS,
    duration_ns: ['BIGINT', '`duration_ms` in nanoseconds'],
  },
  logs: {
    time: ['TIMESTAMPTZ', 'When it happened, or else when it was observed'],
    service: SERVICE,
    severity: ['VARCHAR', '`trace`, `debug`, `info`, `warn`, `error`, `fatal` or `unset`'],
    body: ['VARCHAR', 'As in the list: with its template filled in, and without terminal codes'],
    event_name: ['VARCHAR', 'Empty where there is none'],
    trace_id: ['VARCHAR', '32 hex digits, or NULL'],
    span_id: ['VARCHAR', '16 hex digits, or NULL'],
    attributes: [ATTRIBUTES, 'As text: arrays and maps as JSON, bytes in base64'],
    severity_number: ['INTEGER', 'From 1 to 24, or 0. Taken from the text where no number was sent'],
    severity_text: ['VARCHAR', 'As sent'],
    ...ORIGIN,
    time_ns: TIME_NS,
  },
  metric_points: {
    time: ['TIMESTAMPTZ', 'When it was measured'],
    service: SERVICE,
    name: ['VARCHAR', "The metric's name"],
    type: ['VARCHAR', '`gauge`, `sum`, `histogram`, `exponential_histogram` or `summary`'],
    unit: ['VARCHAR', 'As sent'],
    value: ['DOUBLE', 'Of a gauge or a sum'],
    count: ['UBIGINT', 'Of a histogram or a summary'],
    sum: ['DOUBLE', 'Of a histogram or a summary'],
    min: ['DOUBLE', 'Of a histogram'],
    max: ['DOUBLE', 'Of a histogram'],
    attributes: [ATTRIBUTES, 'As text: arrays and maps as JSON, bytes in base64'],
    temporality: ['VARCHAR', '`delta` or `cumulative`; NULL for a gauge or a summary'],
    is_monotonic: ['BOOLEAN', 'True for a counter'],
    start_time: ['TIMESTAMPTZ', 'Since when it counts, or NULL'],
    int_value: ['BIGINT', '`value` exactly, where it was sent as an integer'],
    bucket_bounds: ['DOUBLE[]', "The upper bounds of a histogram's buckets, but for the last"],
    bucket_counts: ['UBIGINT[]', 'Of a histogram'],
    exponential_buckets: [
      'STRUCT(scale INTEGER, zero_count UBIGINT, positive_offset INTEGER, positive_counts UBIGINT[], ' +
        'negative_offset INTEGER, negative_counts UBIGINT[])',
      'Of an exponential histogram',
    ],
    quantiles: ['STRUCT(quantile DOUBLE, "value" DOUBLE)[]', 'Of a summary'],
    description: ['VARCHAR', "The metric's description"],
    ...ORIGIN,
    time_ns: TIME_NS,
  },
} as const satisfies Record<string, Record<string, ColumnDoc>>;

export type ViewName = keyof typeof VIEWS;
export const VIEW_NAMES = Object.keys(VIEWS) as ViewName[];

export const columnsOf = (view: ViewName): [string, ColumnDoc][] => Object.entries<ColumnDoc>(VIEWS[view]);
