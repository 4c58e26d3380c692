/** The functions that take classic histograms, as series with an `le` label, and native ones alike. */
import { parseFloatText } from '../../../../formats/prometheus/line-reader';
import { quoted } from '../../../../formats/prometheus/samples';
import { checkQuantiles } from '../aggregations';
import { classicFraction, classicQuantile, forceRising, nativeFraction, nativeQuantile } from '../histograms/estimates';
import type { Cumulative } from '../histograms/estimates';
import type { Histogram } from '../histograms/native';
import { unnamed, without } from '../labels';
import { distinct, groupSeries, HISTOGRAM_WORK, seriesOf, type Context, type Vector } from '../series';

interface Estimate {
  native: (histogram: Histogram, step: number) => number;
  classic: (buckets: Cumulative, step: number) => number;
}

async function estimate(vector: Vector, { native, classic }: Estimate, context: Context): Promise<Vector> {
  const { budget, notes } = context;
  const results: Vector = [];
  for (const { labels, members } of (await groupSeries(vector, budget, (all) => without(all, ['le']))).values()) {
    const natives = members.filter(({ histograms }) => histograms);
    const bounded = members
      .map((series) => ({ series, bound: parseFloatText(series.labels.get('le') ?? '') ?? NaN }))
      .filter(({ series, bound }) => {
        if (!Number.isNaN(bound) || series.histograms) return !Number.isNaN(bound);
        notes.warn(`bucket label "le" is missing or has a malformed value of ${quoted(series.labels.get('le') ?? '')}`);
        return false;
      })
      .sort((a, b) => a.bound - b.bound || 0);

    const classicAt = (step: number): number | undefined => {
      const [bounds, counts]: [number[], number[]] = [[], []];
      for (const { series, bound } of bounded) {
        const count = series.float(step);
        if (count === undefined) continue;
        // Such as `1` and `1.0`.
        if (bounds.at(-1) === bound) counts.push((counts.pop() ?? 0) + count);
        else {
          bounds.push(bound);
          counts.push(count);
        }
      }
      return bounds.length > 0 ? classic({ bounds, counts }, step) : undefined;
    };
    const ofClassic = await seriesOf(unnamed(labels), context, 4 * members.length, classicAt);
    results.push(ofClassic);
    for (const series of natives) {
      const nativeAt = (step: number): number | undefined => {
        const histogram = series.histograms?.[step];
        if (!histogram || !ofClassic.present[step]) return histogram && native(histogram, step);
        notes.warn('vector contains a mix of classic and native histograms');
        ofClassic.present[step] = 0;
        return undefined;
      };
      results.push(await seriesOf(unnamed(series.labels), context, HISTOGRAM_WORK, nativeAt));
    }
    ofClassic.isEmpty = !ofClassic.present.includes(1);
  }
  return distinct(results, context);
}

export function histogramQuantile(quantiles: Float64Array, vector: Vector, context: Context): Promise<Vector> {
  checkQuantiles(quantiles, context);
  const native: Estimate['native'] = (histogram, step) => nativeQuantile(quantiles[step] ?? NaN, histogram);
  const classic: Estimate['classic'] = (buckets, step) => {
    if (forceRising(buckets)) context.notes.inform('input to histogram_quantile needed to be fixed for monotonicity');
    return classicQuantile(quantiles[step] ?? NaN, buckets);
  };
  return estimate(vector, { native, classic }, context);
}

export function histogramFraction(
  lower: Float64Array,
  upper: Float64Array,
  vector: Vector,
  context: Context,
): Promise<Vector> {
  const native: Estimate['native'] = (histogram, step) =>
    nativeFraction(lower[step] ?? NaN, upper[step] ?? NaN, histogram);
  const classic: Estimate['classic'] = (buckets, step) =>
    classicFraction(lower[step] ?? NaN, upper[step] ?? NaN, buckets);
  return estimate(vector, { native, classic }, context);
}
