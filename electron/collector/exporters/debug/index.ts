import { createHash } from 'node:crypto';
import { z } from 'zod';
import { countItems, forEachItem } from '../../../otlp/batch';
import { SIGNALS } from '../../../otlp/model';
import type { Batch } from '../../../otlp/model';
import { defineExporter } from '../../component/contract';
import type { Exporter, ExporterContext } from '../../component/contract';
import { noEffectWhen } from '../../component/schema/no-effect-when';
import { noEffect } from '../../component/schema/schemas';
import { detailedLines } from './detailed';
import { normalLines } from './normal';
import { isStream, writeOutput } from '../../component/output';

const fields = z.strictObject({
  verbosity: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['basic', 'normal', 'detailed']))
    .optional(),
  sampling_initial: z.uint32().default(2),
  sampling_thereafter: z.uint32().default(1),
  use_internal_logger: z.boolean().default(true),
  output_paths: z
    .array(noEffectWhen(z.string(), (path) => !isStream(path), 'has no effect: only stdout and stderr are written to'))
    .min(1)
    .optional(),
  sending_queue: noEffect(),
});
type Config = z.output<typeof fields>;

const config = fields.refine(({ use_internal_logger, output_paths }) => !(use_internal_logger && output_paths), {
  path: ['output_paths'],
  message: 'needs use_internal_logger: false',
});

function summaryOf(batch: Batch): { title: string; counts: Record<string, number> } {
  const [groups, items] = [batch.resources.length, countItems(batch)];
  if (batch.signal === 'traces') return { title: 'Traces', counts: { 'resource spans': groups, spans: items } };
  if (batch.signal === 'logs') return { title: 'Logs', counts: { 'resource logs': groups, 'log records': items } };
  let metrics = 0;
  forEachItem(batch.resources, () => metrics++);
  return { title: 'Metrics', counts: { 'resource metrics': groups, metrics, 'data points': items } };
}

/** Each second, passes the first `sampling_initial` of the same message, then every `sampling_thereafter`th. */
function messageSampler({
  sampling_initial: initial,
  sampling_thereafter: thereafter,
}: Config): (lines: string[]) => boolean {
  if (thereafter === 1) return () => true;
  const seen = new Map<string, number>();
  let resetAt = 0;
  return (lines) => {
    if (performance.now() >= resetAt) {
      seen.clear();
      resetAt = performance.now() + 1000;
    }
    const key = createHash('sha256').update(lines.join('\n')).digest('base64');
    const count = (seen.get(key) ?? 0) + 1;
    seen.set(key, count);
    return count <= initial || (thereafter > 0 && (count - initial) % thereafter === 0);
  };
}

function create(settings: Config, { id, showOutput }: ExporterContext): Exporter {
  const { verbosity = 'basic', use_internal_logger: isLogged } = settings;
  const chosen = settings.output_paths?.filter(isStream) ?? [];
  const streams = chosen.length > 0 ? chosen : [isLogged ? ('stderr' as const) : ('stdout' as const)];
  const isSampled = messageSampler(settings);
  return {
    async export(batch) {
      const { title, counts } = summaryOf(batch);
      const prefix = isLogged ? `${new Date().toISOString()}\tinfo\t` : '';
      const labels = Object.entries({ ...(isLogged && { 'otelcol.component.id': id }), ...counts });
      const summary = `${prefix}${title}\t{${labels.map(([key, value]) => `"${key}": ${JSON.stringify(value)}`).join(', ')}}`;
      const body = verbosity === 'basic' ? [] : [...(verbosity === 'normal' ? normalLines : detailedLines)(batch)];
      const [first, ...rest] = body;
      const lines = [
        ...(isSampled([title]) ? [summary] : []),
        ...(first !== undefined && isSampled(body) ? [prefix + first, ...rest, ''] : []),
      ];
      showOutput(lines);
      if (lines.length > 0) await writeOutput(streams, lines);
    },
  };
}

/** Prints what it is given, in the layout of the Collector's debug exporter. */
export const debugExporter = defineExporter({ type: 'debug', signals: SIGNALS, config, create });

const VERBOSITY_BY_LEVEL = { debug: 'detailed', info: 'normal', warn: 'basic', error: 'basic' } as const;

/** The same under its old name, which also took `loglevel`. */
export const loggingExporter = defineExporter({
  type: 'logging',
  signals: SIGNALS,
  config: config
    .safeExtend({
      loglevel: z
        .string()
        .toLowerCase()
        .pipe(z.enum(['debug', 'info', 'warn', 'error']))
        .optional(),
    })
    .refine(({ loglevel, verbosity }) => !(loglevel && verbosity), 'takes loglevel or verbosity, not both'),
  create: ({ loglevel, ...settings }, context) =>
    create(loglevel ? { ...settings, verbosity: VERBOSITY_BY_LEVEL[loglevel] } : settings, context),
});
