/** What the host's scrapers share: a table of metrics, each of which the config can switch. */
import { uptime } from 'node:os';
import { z } from 'zod';
import { toAttributes } from '../../../otlp/attributes';
import { pointsOf } from '../../../otlp/batch';
import { newMetric, newNumberPoint, newResource, newScope } from '../../../otlp/create';
import { TEMPORALITY_CUMULATIVE, type Metric } from '../../../otlp/model';
import { messageOf } from '../../../shared/errors';
import { compiled } from '../../component/matching/regex';
import { matchTypeFields, textMatcher, type MatchType } from '../../component/matching/values';
import { noEffectWhen } from '../../component/schema/no-effect-when';
import { noEffect } from '../../component/schema/schemas';
import type { Scraped } from '../scraping';

/** The Collector's own, since users' conditions name it. */
const SCOPE_PREFIX =
  'github.com/open-telemetry/opentelemetry-collector-contrib/receiver/hostmetricsreceiver/internal/scraper';
const SCHEMA_URL = 'https://opentelemetry.io/schemas/1.9.0';

/** A counter only rises, a level is a sum that also falls, and a gauge does not add up. */
type MetricSpec = [kind: 'counter' | 'level' | 'gauge', unit: string, description: string, byDefault?: 'off'];
export type MetricTable<Name extends string> = Record<Name, MetricSpec>;
type Switches = Record<string, { enabled?: boolean } | undefined>;

export interface Recorder<Name extends string> {
  wants(name: Name): boolean;
  record(name: Name, value: number, attributes?: Record<string, string>): void;
  /** Counts a reading that failed, and lets the others stand. */
  fail(error: unknown): void;
}

/** `lacking` names the Collector's metrics that Spanlight does not collect. */
export function metricSwitches(table: MetricTable<string>, lacking: string[] = []): z.ZodType<Switches, unknown> {
  const one = z.strictObject({
    enabled: z.boolean().optional(),
    attributes: noEffect(),
    aggregation_strategy: noEffect(),
  });
  const absent = noEffectWhen(one, ({ enabled }) => enabled === true, 'has no effect: Spanlight does not collect it');
  const entries = [
    ...Object.keys(table).map((name) => [name, one.optional()] as const),
    ...lacking.map((name) => [name, absent] as const),
  ];
  return z.strictObject(Object.fromEntries(entries)).prefault({});
}

type Matcher = (name: string) => boolean;

/** A list under `key` with its `match_type`. Yields undefined for an empty list. */
export function nameFilter(key: string): z.ZodOptional<z.ZodType<Matcher | undefined>> {
  const toMatcher = (section: Record<string, unknown>): Matcher | undefined => {
    const names = section[key] as string[];
    return names.length > 0 ? textMatcher(section.match_type as MatchType | undefined, names) : undefined;
  };
  return z
    .strictObject({ ...matchTypeFields, [key]: z.array(z.string()).default([]) })
    .transform(compiled(toMatcher))
    .optional();
}

export function passes(name: string, include: Matcher | undefined, exclude: Matcher | undefined): boolean {
  return (include?.(name) ?? true) && !exclude?.(name);
}

export type HostScrape = () => Promise<Scraped>;

export function hostScraper<Name extends string>(
  scraper: string,
  table: MetricTable<Name>,
  switches: Switches,
  read: (recorder: Recorder<Name>) => void | Promise<void>,
): HostScrape {
  const nanos = (ms: number): bigint => BigInt(Math.round(ms)) * 1_000_000n;
  const wants = (name: Name): boolean => switches[name]?.enabled ?? table[name][3] !== 'off';
  let bootTime: bigint | undefined;
  return async () => {
    const times = { startTime: (bootTime ??= nanos(Date.now() - uptime() * 1000)), time: nanos(Date.now()) };
    const metrics = new Map<Name, Metric>();
    const errors = { count: 0, message: '' };
    await read({
      wants,
      record(name, amount, attributes = {}) {
        if (!wants(name) || !Number.isFinite(amount)) return;
        const [kind, unit] = table[name];
        const metric = metrics.get(name) ?? emptyMetric(name, table[name]);
        const value = kind === 'gauge' || unit === 's' ? amount : BigInt(Math.round(amount));
        pointsOf(metric).push({ ...newNumberPoint(), ...times, value, attributes: toAttributes(attributes) });
        metrics.set(name, metric);
      },
      fail(error) {
        errors.count++;
        errors.message ||= messageOf(error);
      },
    });
    const scope = { ...newScope(), name: `${SCOPE_PREFIX}/${scraper}scraper` };
    const scopes = [{ scope, schemaUrl: '', items: [...metrics.values()] }];
    return { resources: [{ resource: newResource(), schemaUrl: SCHEMA_URL, scopes }], errors };
  };
}

function emptyMetric(name: string, [kind, unit, description]: MetricSpec): Metric {
  const sum = { type: 'sum', temporality: TEMPORALITY_CUMULATIVE, isMonotonic: kind === 'counter' } as const;
  return {
    ...newMetric(),
    name,
    unit,
    description,
    data: { ...(kind === 'gauge' ? { type: kind } : sum), points: [] },
  };
}

/** Slow to load, so that is left until a scrape needs it. */
export function systemInformation(): Promise<typeof import('systeminformation')> {
  return import('systeminformation');
}
