/** Runs a scraping receiver by itself, and keeps what it passes on and reports. */
import pino from 'pino';
import { onTestFinished, vi } from 'vitest';
import { parseSection } from '../../electron/collector/config/section/parse-section';
import { receivers } from '../../electron/collector/receivers/registry';
import { attributesOf, itemsOf } from './telemetry';

export const eventually = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 45_000, interval: 20 });

export function scrapeContext(next = async (_batch) => {}) {
  const seen = { batches: [] as any[], refusals: [] as string[], counts: [] as any[] };
  const context: any = {
    id: 'scraper',
    logger: pino({ enabled: false }),
    next: (batch) => next(batch).then(() => void seen.batches.push(batch)),
    reportRefusal: ({ cause }) => seen.refusals.push(cause),
    reportScrape: (count) => seen.counts.push(count),
  };
  /** The first batch that meets the condition. */
  const batch = (matches: (batch, index: number) => unknown = () => true) =>
    eventually(() => seen.batches.find(matches) ?? Promise.reject(new Error(`no such batch: ${seen.refusals}`)));
  return { ...seen, context, batch };
}

/** Starts nothing. Throws the config's errors. */
export async function createReceiver(type: string, config) {
  const definition = await receivers[type]();
  const { value, errors, warnings } = parseSection(definition.config, config);
  if (errors.length > 0) throw new Error(errors.map(({ path, message }) => `${path.join('.')}: ${message}`).join('\n'));
  const seen = scrapeContext();
  return {
    ...seen,
    receiver: definition.create(value, seen.context),
    warned: warnings.map(({ path }) => path.join('.')),
  };
}

export async function startScraper(type: string, config) {
  const created = await createReceiver(type, config);
  onTestFinished(() => created.receiver.shutdown?.());
  await created.receiver.start?.();
  return created;
}

export const metricIn = (batch, name: string) => itemsOf(batch).find((metric) => metric.name === name);

/** A metric's points, with their attributes as an object. */
export const pointsIn = (batch, name: string): any[] =>
  (metricIn(batch, name)?.data.points ?? []).map((point) => ({ ...point, attributes: attributesOf(point) }));
