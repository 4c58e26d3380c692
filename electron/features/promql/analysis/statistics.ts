/** What aggregations and `…_over_time` functions compute from a list of floats, which is never empty. */

/** Keeps what rounding loses (Neumaier's method), so that a small value survives beside large ones. */
export class Sum {
  total = 0;
  lost = 0;

  add(value: number): void {
    const { total } = this;
    const next = total + value;
    if (Math.abs(next) === Infinity) this.lost = 0;
    else this.lost += Math.abs(total) >= Math.abs(value) ? total - next + value : value - next + total;
    this.total = next;
  }

  get value(): number {
    return this.total + this.lost;
  }
}

export function sum(values: Float64Array): number {
  const result = new Sum();
  for (const value of values) result.add(value);
  return result.value;
}

export function mean(values: Float64Array): number {
  const total = sum(values);
  // A sum can overflow where the mean does not.
  return Number.isFinite(total) ? total / values.length : sum(values.map((value) => value / values.length));
}

/** NaN only if all are. */
function extreme(values: Float64Array, sign: 1 | -1): number {
  let best = NaN;
  for (const value of values) if (value * sign > best * sign || Number.isNaN(best)) best = value;
  return best;
}

export const max = (values: Float64Array): number => extreme(values, 1);
export const min = (values: Float64Array): number => extreme(values, -1);

/** Of the population, by Welford's method. */
export function variance(values: Float64Array): number {
  const [average, squares] = [new Sum(), new Sum()];
  values.forEach((value, index) => {
    const distance = value - average.value;
    average.add(distance / (index + 1));
    squares.add(distance * (value - average.value));
  });
  return squares.value / values.length;
}

export const deviation = (values: Float64Array): number => Math.sqrt(variance(values));

/** What every kind of quantile is for a `q` that is not from 0 to 1. */
export function quantileOutOfRange(q: number): number | undefined {
  if (Number.isNaN(q)) return NaN;
  return q < 0 ? -Infinity : q > 1 ? Infinity : undefined;
}

/** Between the two nearest ranks. NaN counts as the lowest value. */
export function quantile(q: number, values: Float64Array): number {
  const sorted = values.toSorted();
  const firstNaN = sorted.findIndex(Number.isNaN);
  const nans = firstNaN < 0 ? 0 : sorted.length - firstNaN;
  const at = (rank: number): number => sorted[Math.min(rank, sorted.length - 1) - nans] ?? NaN;
  const rank = q * (sorted.length - 1);
  const below = Math.floor(rank);
  return quantileOutOfRange(q) ?? at(below) * (1 - (rank - below)) + at(below + 1) * (rank - below);
}

/** The least-squares line, with seconds after `origin` as its x. */
export function fitLine(times: Float64Array, values: Float64Array, origin: number): { slope: number; at0: number } {
  const [first = NaN] = values;
  if (values.every((value) => value === first)) {
    return Number.isFinite(first) ? { slope: 0, at0: first } : { slope: NaN, at0: NaN };
  }
  const [xs, ys, xys, squares] = [new Sum(), new Sum(), new Sum(), new Sum()];
  values.forEach((y, index) => {
    const x = ((times[index] ?? NaN) - origin) / 1000;
    xs.add(x);
    ys.add(y);
    xys.add(x * y);
    squares.add(x * x);
  });
  const count = values.length;
  const slope = (xys.value - (xs.value * ys.value) / count) / (squares.value - (xs.value * xs.value) / count);
  return { slope, at0: ys.value / count - (slope * xs.value) / count };
}
