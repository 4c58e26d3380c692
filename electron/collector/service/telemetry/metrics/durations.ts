import type { Attributes, Meter } from '@opentelemetry/api';

/** The bounds that the semantic conventions advise for requests. */
const SECONDS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];

/** Returns what records the time since a reading of `performance.now()`. */
export function durationHistogram(
  meter: Meter,
  name: string,
  description: string,
): (startedAt: number, attributes: Attributes) => void {
  const histogram = meter.createHistogram(name, {
    unit: 's',
    description,
    advice: { explicitBucketBoundaries: SECONDS },
  });
  return (startedAt, attributes) => histogram.record((performance.now() - startedAt) / 1000, attributes);
}
