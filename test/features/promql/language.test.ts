/** The language, on series in memory. Each expected value is worked out from Prometheus's documentation. */
import { expect, test } from 'vitest';
import { Budget } from '../../../electron/features/promql/analysis/budget';
import { Notes } from '../../../electron/features/promql/analysis/errors';
import { decimalText, valueText } from '../../../electron/features/promql/analysis/format';
import { evaluateQuery } from '../../../electron/features/promql/analysis/query';
import { runScript } from './script';

const DATA = `
load 1m
  hits{app="a",zone="x"} 0+60x10
  hits{app="a",zone="y"} 0+120x10
  hits{app="b",zone="x"} 0+180x10
  restarted 100 160 220 30 90 150
  late _x8 10 70 130
  level 2 4 4 4 5 5 7 9
  ended 1 2 stale _ 5
  owner{app="a",team="red"} 1x10
  quota{app="a"} 6x10
  quota{app="c"} 8x10
  odd{v="nan"} NaN
  odd{v="big"} 1e100
  odd{v="one"} 1
  odd{v="neg"} -1e100
  wait_bucket{le="1"} 0+1x10
  wait_bucket{le="3"} 0+3x10
  wait_bucket{le="+Inf"} 0+4x10
  up{job="j",instance="1"} 1x10
  target_info{job="j",instance="1",host="h",os="o"} 1x10
  {"a.b","c.d"="é\\n"} 3
`;

/** When, the query, and its series. */
const CASES: [when: string, query: string, ...series: string[]][] = [
  // Literals and precedence.
  ['0', '1 + 2 * 3 - 8 / 4 % 3', '5'],
  ['0', '-2 ^ 2', '-4'],
  ['0', '2 ^ 3 ^ 2', '512'],
  ['0', '2 ^ -1 * 6', '3'],
  ['0', '0x1F + 1_000 + 1. + 010 + 1m30s + 500ms', '1130.5'],
  ['0', '1 ^ NaN + (2 > bool 1)', '2'],
  ['0', 'max_of(1, min_of(5, 3)) # a comment', '3'],
  ['0', `'a\\x41\\u00e9\\''`, `expect string "aAé'"`],
  // Selectors, lookback and staleness.
  ['90s', 'hits{app!="a"}', 'hits{app="b",zone="x"} 180'],
  ['1m', 'hits{app=~"a|c",zone!~"y",none=""}', 'hits{app="a",zone="x"} 60'],
  ['1m', '{__name__=~"hit"}'],
  ['0', '{"a.b", "c.d"=~"é."}', '{"a.b","c.d"="é\\n"} 3'],
  ['4m59s', 'odd{v="one"}', 'odd{v="one"} 1'],
  ['5m', 'odd{v="one"}'],
  ['0..5m', 'ended', 'ended 1 2 _ _ 5 5'],
  ['4m', 'count_over_time(ended[5m])', '{} 3'],
  ['2m', 'level[2m]', 'expect range vector from 1m to 2m step 1m', 'level 4 4'],
  // offset and @ bind to the nearest selector.
  ['7m', 'level - level offset 7m * 2', '{} 5'],
  ['0', 'level offset -4m', 'level 5'],
  ['0..2m', 'level @ 420 offset 1m', 'level 7 7 7'],
  ['5m..7m', 'level @ end() - level @ start()', '{} 4 4 4'],
  ['7m', 'level offset (2 * 30s)', 'level 7'],
  ['5m..6m', 'count_over_time(level[step() + 1])', '{} 2 2'],
  ['90s', 'timestamp(level) + timestamp(-level)', '{} 150'],
  // A subquery is evaluated at the multiples of its step.
  ['7m30s', 'sum_over_time(level[6m:2m])', '{} 16'],
  ['7m', 'max_over_time((level * 2)[3m:] offset 2m)', '{} 10'],
  ['10m', 'min_over_time(rate(hits{app="b"}[2m])[5m:1m])', '{app="b",zone="x"} 3'],
  // Four minutes' samples, stretched over five.
  ['10m', 'increase(hits{app="b"}[5m])', '{app="b",zone="x"} 900'],
  // 60 + 30 + 60 + 60, stretched by 5/4.
  ['5m', 'increase(restarted[5m])', '{} 262.5'],
  // It rose by 120 in 120 s, and was 0 ten seconds earlier.
  ['10m', 'increase(late[5m])', '{} 130'],
  // It ends inside the range, so half an interval is added there, and a whole one before.
  ['10m', 'delta(level[5m])', '{} 5'],
  ['8m', 'rate(late[5m])'],
  ['3m', 'irate(restarted[5m])', '{} 0.5'],
  ['3m', 'idelta(restarted[5m])', '{} -190'],
  ['5m', 'resets(restarted[9m]) + 10 * changes(restarted[9m])', '{} 51'],
  ['10m', 'increase(late[5m] anchored)', '{} 120'],
  ['9m30s', 'increase(late[1m] smoothed)', '{} 60'],
  ['8m30s', 'late smoothed', 'late 40'],
  ['10m', 'deriv(hits{app="b"}[5m])', '{app="b",zone="x"} 3'],
  ['10m', 'predict_linear(hits{app="b"}[5m], 100)', '{app="b",zone="x"} 2100'],
  ['2m', 'double_exponential_smoothing(level[5m], 0.5, 0.5)', '{} 5'],
  ...Object.entries({
    avg: 5,
    sum: 40,
    min: 2,
    max: 9,
    stddev: 2,
    stdvar: 4,
    mad: 0.5,
    present: 1,
    ts_of_max: 420,
  }).map(([name, value]): [string, string, string] => ['7m', `${name}_over_time(level[8m])`, `{} ${value}`]),
  ['7m', 'quantile_over_time(0.5, level[8m])', '{} 4.5'],
  ['7m', 'last_over_time(level[8m]) > first_over_time(level[8m])', 'level 9'],
  // Aggregations.
  ['1m', 'sum by (app) (hits)', '{app="a"} 180', '{app="b"} 180'],
  ['1m', 'AVG(hits) WITHOUT (app)', '{zone="x"} 120', '{zone="y"} 120'],
  ['1m', 'max(hits) - min(hits) + count(hits) + group(hits)', '{} 124'],
  ['1m', 'stdvar(hits)', '{} 2400'],
  ['1m', 'quantile(0.75, hits)', '{} 150'],
  ['0', 'sum(odd{v!="nan"})', '{} 1'],
  ['0', 'max(odd)', '{} 1e100'],
  ['0', 'bottomk(2, odd)', 'expect ordered', 'odd{v="neg"} -1e100', 'odd{v="one"} 1'],
  ['1m', 'topk by (zone) (1, hits)', 'hits{app="b",zone="x"} 180', 'hits{app="a",zone="y"} 120'],
  ['1m..3m', 'topk(1, restarted or hits{zone="y"})', 'restarted 160 _ _', 'hits{app="a",zone="y"} _ 240 360'],
  ['1m', 'count(limitk(2, hits)) + count(limit_ratio(0.4, hits) or limit_ratio(-0.6, hits))', '{} 5'],
  ['1m', 'count_values("n", hits > bool 100)', '{n="0"} 1', '{n="1"} 2'],
  // Vector matching.
  ['1m', '100 < hits{zone="x"}', 'hits{app="b",zone="x"} 180'],
  ['1m', 'hits{zone="x"} / ignoring (zone) quota', '{app="a"} 10'],
  [
    '1m',
    'hits * on (app) group_left (team) owner',
    '{app="a",zone="x",team="red"} 60',
    '{app="a",zone="y",team="red"} 120',
  ],
  ['1m', 'quota - on (app) group_right hits', '{app="a",zone="x"} -54', '{app="a",zone="y"} -114'],
  ['1m', 'sum by (app) (hits) + fill(0) quota', '{app="a"} 186', '{app="b"} 180', '{app="c"} 8'],
  ['1m', 'hits / on (app) quota', 'expect fail'],
  ['1m', 'quota / on (app) hits', 'expect fail'],
  ['1m', 'quota and on (app) hits', 'quota{app="a"} 6'],
  ['1m', 'quota unless on (app) hits', 'quota{app="c"} 8'],
  ['0..4m', 'sum(ended) or vector(0)', '{} 1 2 0 0 5'],
  ['1m', 'abs({__name__=~"level|ended"})', 'expect fail'],
  // Classic histograms: of 4, one is up to 1 and two more up to 3.
  ['10m', 'histogram_quantile(0.5, rate(wait_bucket[5m]))', '{} 2'],
  ['10m', 'histogram_quantile(0.99, wait_bucket)', '{} 3'],
  ['10m', 'histogram_quantile(2, wait_bucket)', '{} Inf'],
  ['0', 'histogram_quantile(0.5, wait_bucket)', '{} NaN'],
  ['10m', 'histogram_fraction(0.5, 2, wait_bucket)', '{} 0.375'],
  ['10m', 'histogram_quantiles(wait_bucket, "q", 0.125, 1)', '{q="0.125"} 0.5', '{q="1.0"} 3'],
  // Other functions.
  ['0', 'round(vector(-2.5)) + round(vector(17), 5) + ceil(vector(0.1)) + sgn(vector(-3))', '{} 13'],
  ['1m', 'clamp(quota, 7, 7.5)', '{app="a"} 7', '{app="c"} 7.5'],
  ['1m', 'clamp(quota, 2, 1)'],
  ['0', 'deg(vector(1) atan2 vector(1)) + log2(vector(8)) + cos(vector(pi()))', '{} 47'],
  ['1m', 'scalar(level) + time()', '64'],
  ['1m', 'scalar(hits)', 'NaN'],
  // Thursday 29 February 2024, 12:34 UTC.
  ...Object.entries({
    year: 2024,
    month: 2,
    day_of_month: 29,
    day_of_week: 4,
    day_of_year: 60,
    days_in_month: 29,
    hour: 12,
    minute: 34,
  }).map(([name, value]): [string, string, string] => ['1709210040', `${name}()`, `{} ${value}`]),
  ['1m', 'label_replace(owner, "t", "$1-${name}", "team", "(r)(?P<name>.*)")', 'owner{app="a",team="red",t="r-ed"} 1'],
  ['1m', 'label_replace(owner, "team", "", "app", "b")', 'owner{app="a",team="red"} 1'],
  ['1m', 'label_join(owner, "app", "/", "team", "app")', 'owner{app="red/a",team="red"} 1'],
  ['1m', 'absent(none{a="1",b=~"2"}) or absent(level)', '{a="1"} 1'],
  ['7m..8m', 'absent_over_time(late[1m])', '{} 1 _'],
  ['1m', 'sort_desc(quota)', 'expect ordered', 'quota{app="c"} 8', 'quota{app="a"} 6'],
  ['1m', 'sort_by_label_desc(quota, "app")', 'expect ordered', 'quota{app="c"} 8', 'quota{app="a"} 6'],
  ['1m', 'info(up, {host=~".+"})', 'up{job="j",instance="1",host="h"} 1'],
];

test.each(CASES)('at %s: %s', async (when, query, ...series) => {
  const times = when.includes('..') ? `range from ${when.replace('..', ' to ')} step 1m` : `instant at ${when}`;
  const [outcome] = await runScript([DATA, `eval ${times} ${query}`, ...series].join('\n'));
  expect(outcome).toEqual({ line: expect.any(Number), query, hasHistograms: false });
});

test('the script runner tells a wrong value, label, time or order, and a missing error', async () => {
  const wrong = [
    'quota{app="a"} 6\nquota{app="c"} 9',
    'quota{app="a"} 6\nquota{app="d"} 8',
    'quota{app="a"} 6\nquota{app="c"} _ 8',
  ];
  const right = 'quota{app="c"} 8\nquota{app="a"} 6';
  const blocks = [...wrong, `expect ordered\n${right}`, `expect fail\n${right}`, right];
  const outcomes = await runScript(DATA + blocks.map((block) => `eval instant at 0 quota\n${block}\n`).join(''));
  expect(outcomes.map(({ fault }) => fault !== undefined)).toEqual([true, true, true, true, true, false]);
});

function run(query: string) {
  const budget = new Budget(1_000_000, () => Promise.resolve());
  return evaluateQuery({ query, time: 0 }, { source: { select: async () => [] }, budget, notes: new Notes() });
}

test.each([
  ['sum(', '1:5: parse error: unexpected end of input'],
  ['1 +\n  rat(a[1m])', '2:3: parse error: unknown function with name "rat" (did you mean "rate"?)'],
  ['http.requests', 'a name with dots goes in quotes'],
  ['rate(a)', 'expected type range vector in call to "rate", got instant vector'],
  ['round(a, 1, 2)', 'expected at most 2 argument(s) in call to "round", got 3'],
  ['topk(a)', 'expected 2 argument(s)'],
  ['{a=~".*"}', 'at least one non-empty matcher'],
  ['a{b=~"(?=c)"}', '"(?=c)" is not an RE2 regular expression'],
  ['a{b=~"c)(d"}', 'is not an RE2 regular expression'],
  ['a{b="\\."}', 'unknown escape sequence \\.'],
  ['"open', 'unterminated quoted string'],
  ['sum(a)[5m]', 'ranges only allowed for vector selectors'],
  ['(a) offset 1m', 'offset modifier must be preceded by a selector'],
  ['a offset 1m offset 1m', 'offset may not be set multiple times'],
  ['a[0s]', 'duration must be greater than 0'],
  ['1 > 2', 'comparisons between scalars must use BOOL modifier'],
  ['a and 1', 'set operator "and" not allowed'],
  ['a + b[1m]', 'only scalar and instant vector types'],
  ['start_timestamp(a)', 'the function start_timestamp() is not supported'],
  ['a </ 1', 'the operator </ is not supported'],
  ['sum_over_time(a[1m] smoothed)', 'smoothed modifier can only be used with'],
  ['sum_over_time(vector(1)[10y:1ms])', 'too many samples'],
  [`${'('.repeat(600)}1${')'.repeat(600)}`, 'nested too deeply'],
  ['1+'.repeat(60_000), 'longer than 100000 characters'],
])('refuses case %#', async (query, message) => {
  await expect(run(query)).rejects.toThrow(message);
});

test('says what Prometheus has only behind a flag', async () => {
  expect((await run('mad_over_time(a[1m])')).infos).toEqual([
    'PromQL info: mad_over_time() is experimental: Prometheus needs --enable-feature=promql-experimental-functions',
  ]);
});

test('spells numbers as Go does', () => {
  expect([1e-7, 1e21, -0, -Infinity, 0.25].map(valueText)).toEqual(['1e-07', '1e+21', '-0', '-Inf', '0.25']);
  expect([2.5e-7, -1.5e21, 10, Infinity].map(decimalText)).toEqual([
    '0.00000025',
    '-1500000000000000000000',
    '10',
    '+Inf',
  ]);
});
