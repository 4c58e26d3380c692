/** What each function and aggregation takes and gives. */

/** `label` is a string that names a label. */
export type ParameterType = 'scalar' | 'string' | 'label' | 'vector' | 'matrix';

export interface Signature {
  takes: ParameterType[];
  /** How often the last parameter may be given. Once, unless this says otherwise. */
  last?: [least: number, most: number];
  gives?: 'scalar';
}

const OPTIONAL: Signature['last'] = [0, 1];
const ANY: Signature['last'] = [0, Infinity];

function all<Name extends string>(names: Name[], signature: Signature): Record<Name, Signature> {
  return Object.fromEntries(names.map((name) => [name, signature])) as Record<Name, Signature>;
}

// prettier-ignore
export const RANGE_SIGNATURES = {
  ...all([
    'rate', 'increase', 'delta', 'irate', 'idelta', 'deriv', 'changes', 'resets', 'avg_over_time', 'sum_over_time',
    'min_over_time', 'max_over_time', 'count_over_time', 'stddev_over_time', 'stdvar_over_time', 'mad_over_time',
    'first_over_time', 'last_over_time', 'present_over_time', 'ts_of_first_over_time', 'ts_of_last_over_time',
    'ts_of_min_over_time', 'ts_of_max_over_time',
  ], { takes: ['matrix'] }),
  ...all(['quantile_over_time'], { takes: ['scalar', 'matrix'] }),
  ...all(['predict_linear'], { takes: ['matrix', 'scalar'] }),
  ...all(['double_exponential_smoothing'], { takes: ['matrix', 'scalar', 'scalar'] }),
};

// prettier-ignore
export const VALUE_SIGNATURES = {
  ...all([
    'abs', 'ceil', 'floor', 'exp', 'sqrt', 'ln', 'log2', 'log10', 'sgn', 'deg', 'rad', 'sin', 'cos', 'tan', 'asin',
    'acos', 'atan', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh', 'histogram_count', 'histogram_sum',
    'histogram_avg', 'histogram_stddev', 'histogram_stdvar',
  ], { takes: ['vector'] }),
  ...all([
    'minute', 'hour', 'day_of_week', 'day_of_month', 'day_of_year', 'days_in_month', 'month', 'year',
  ], { takes: ['vector'], last: OPTIONAL }),
  ...all(['round'], { takes: ['vector', 'scalar'], last: OPTIONAL }),
  ...all(['clamp_min', 'clamp_max'], { takes: ['vector', 'scalar'] }),
  ...all(['min_of', 'max_of'], { takes: ['scalar', 'scalar'], gives: 'scalar' }),
  ...all(['clamp'], { takes: ['vector', 'scalar', 'scalar'] }),
};

export const VECTOR_SIGNATURES = {
  ...all(['absent', 'timestamp', 'sort', 'sort_desc'], { takes: ['vector'] }),
  ...all(['absent_over_time'], { takes: ['matrix'] }),
  ...all(['sort_by_label', 'sort_by_label_desc'], { takes: ['vector', 'label'], last: ANY }),
  ...all(['label_replace'], { takes: ['vector', 'label', 'string', 'label', 'string'] }),
  ...all(['label_join'], { takes: ['vector', 'label', 'string', 'label'], last: ANY }),
  ...all(['histogram_quantile'], { takes: ['scalar', 'vector'] }),
  ...all(['histogram_quantiles'], { takes: ['vector', 'label', 'scalar'], last: [1, 10] }),
  ...all(['histogram_fraction'], { takes: ['scalar', 'scalar', 'vector'] }),
  ...all(['info'], { takes: ['vector', 'vector'], last: OPTIONAL }),
  ...all(['vector'], { takes: ['scalar'] }),
};

export const SIGNATURES = {
  ...RANGE_SIGNATURES,
  ...VALUE_SIGNATURES,
  ...VECTOR_SIGNATURES,
  ...all(['time'], { takes: [], gives: 'scalar' }),
  ...all(['scalar'], { takes: ['vector'], gives: 'scalar' }),
};
export type FunctionName = keyof typeof SIGNATURES;

export const AGGREGATORS = {
  ...all(['sum', 'avg', 'min', 'max', 'count', 'group', 'stddev', 'stdvar'], { takes: ['vector'] }),
  ...all(['topk', 'bottomk', 'limitk', 'limit_ratio', 'quantile'], { takes: ['scalar', 'vector'] }),
  ...all(['count_values'], { takes: ['label', 'vector'] }),
};
export type Aggregator = keyof typeof AGGREGATORS;

export const isIn = <Table extends object>(table: Table, name: string): name is string & keyof Table =>
  Object.hasOwn(table, name);

const EXPERIMENTAL =
  /^(?:ts_of_|sort_by_label|limit|(?:mad_over_time|double_exponential_smoothing|histogram_quantiles|info|min_of|max_of|start|end|step|range)$)/;

/** Whether Prometheus has it only behind a feature flag. */
export const isExperimental = (name: string): boolean => EXPERIMENTAL.test(name);
