/** The functions that make a value of each value. */
import { nativeVariance } from '../histograms/estimates';
import type { Histogram } from '../histograms/native';
import type { Value } from '../series';
import type { VALUE_SIGNATURES } from '../syntax/signatures';

/** `a` and `b` are its scalar arguments, where they are given. */
type ValueFunction = (value: Value, a?: number, b?: number) => number | undefined;

const DAY_MS = 86_400_000;

const ofFloat =
  (convert: (value: number, a?: number, b?: number) => number | undefined): ValueFunction =>
  (value, a, b) =>
    typeof value === 'number' ? convert(value, a, b) : undefined;

const ofHistogram =
  (convert: (histogram: Histogram) => number): ValueFunction =>
  (value) =>
    typeof value === 'number' ? undefined : convert(value);

const ofDate = (part: (date: Date) => number): ValueFunction =>
  ofFloat((seconds) => part(new Date(Math.trunc(seconds) * 1000)));

export const VALUE_FUNCTIONS: Record<keyof typeof VALUE_SIGNATURES, ValueFunction> = {
  abs: ofFloat(Math.abs),
  ceil: ofFloat(Math.ceil),
  floor: ofFloat(Math.floor),
  exp: ofFloat(Math.exp),
  sqrt: ofFloat(Math.sqrt),
  ln: ofFloat(Math.log),
  log2: ofFloat(Math.log2),
  log10: ofFloat(Math.log10),
  sgn: ofFloat(Math.sign),
  deg: ofFloat((radians) => (radians * 180) / Math.PI),
  rad: ofFloat((degrees) => (degrees * Math.PI) / 180),
  sin: ofFloat(Math.sin),
  cos: ofFloat(Math.cos),
  tan: ofFloat(Math.tan),
  asin: ofFloat(Math.asin),
  acos: ofFloat(Math.acos),
  atan: ofFloat(Math.atan),
  sinh: ofFloat(Math.sinh),
  cosh: ofFloat(Math.cosh),
  tanh: ofFloat(Math.tanh),
  asinh: ofFloat(Math.asinh),
  acosh: ofFloat(Math.acosh),
  atanh: ofFloat(Math.atanh),
  // Dividing by the inverse gives 0.3 where multiplying by 0.1 would give 0.30000000000000004.
  round: ofFloat((value, nearest = 1) => Math.floor(value * (1 / nearest) + 0.5) / (1 / nearest)),
  clamp: ofFloat((value, least = NaN, most = NaN) =>
    most < least ? undefined : Math.max(least, Math.min(most, value)),
  ),
  clamp_min: ofFloat((value, least = NaN) => Math.max(least, value)),
  clamp_max: ofFloat((value, most = NaN) => Math.min(most, value)),
  min_of: ofFloat((value, other = NaN) => Math.min(value, other)),
  max_of: ofFloat((value, other = NaN) => Math.max(value, other)),
  minute: ofDate((date) => date.getUTCMinutes()),
  hour: ofDate((date) => date.getUTCHours()),
  day_of_week: ofDate((date) => date.getUTCDay()),
  day_of_month: ofDate((date) => date.getUTCDate()),
  day_of_year: ofDate((date) => (date.getTime() - new Date(date).setUTCMonth(0, 0)) / DAY_MS),
  days_in_month: ofDate((date) => new Date(date.setUTCMonth(date.getUTCMonth() + 1, 0)).getUTCDate()),
  month: ofDate((date) => date.getUTCMonth() + 1),
  year: ofDate((date) => date.getUTCFullYear()),
  histogram_count: ofHistogram(({ count }) => count),
  histogram_sum: ofHistogram(({ sum }) => sum),
  histogram_avg: ofHistogram(({ sum, count }) => sum / count),
  histogram_stddev: ofHistogram((histogram) => Math.sqrt(nativeVariance(histogram))),
  histogram_stdvar: ofHistogram(nativeVariance),
};
