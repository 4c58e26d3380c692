import type { Logger } from 'pino';
import { defineExtension } from '../../component/contract';
import { StatusBoard, type Outage } from '../../component/telemetry/status';
import { whileRunning } from '../../component/telemetry/while-running';
import { telemetryConfig, type LogsConfig } from '../../config/telemetry/config';
import type { Setting } from '../../config/telemetry/setting';
import { consoleLine } from '../../../shared/logging/console';
import { jsonLine } from './logs/encodings';
import { openOutputs } from './logs/outputs';
import { isAtLeast, reroute, routedLogger, type LogEntry } from '../../../shared/logging/router';
import { logSampler } from './logs/sampling';

/** Runs `service::telemetry`. Each signal's part of the SDK loads only if the config has a use for it. */
export const ownTelemetry = defineExtension({
  type: 'telemetry',
  config: telemetryConfig,
  create: ({ logs, metrics, traces, resource }, context) =>
    whileRunning(context, async (collector, parts) => {
      const encode = (entry: LogEntry): string =>
        logs.encoding === 'json'
          ? jsonLine(entry, logs.disable_zap_resource ? undefined : resource)
          : consoleLine(entry);
      const writeError = openOutputs(logs.error_output_paths, parts, () => undefined);
      const errors = routedLogger((entry) => writeError(encode(entry)));
      const setting = { context, collector, parts, resource, errors };

      await startLogs(logs, encode, setting);
      const board = new StatusBoard(collector, (outage) => logOutage(context.logger, outage)).keepChecking(parts);
      parts.defer(() => board.check());
      if (metrics.pulls.length + metrics.periodics.length > 0) {
        await (await import('./metrics/provider')).startMetrics(metrics, setting);
      }
      if (traces.processors.length > 0) await (await import('./traces')).startTraces(traces, setting);
    }),
});

async function startLogs(config: LogsConfig, encode: (entry: LogEntry) => string, setting: Setting): Promise<void> {
  const { context, parts, errors } = setting;
  const write = openOutputs(config.output_paths, parts, (message) => errors.error(message));
  const isSampled = logSampler(config.sampling);
  const send =
    config.processors.length > 0
      ? await (await import('./logs/export')).startLogExport(config.processors, setting)
      : undefined;
  parts.defer(
    reroute(context.logger, (bare) => {
      if (!isAtLeast(bare.level, config.level) || !isSampled(bare)) return;
      const entry = { ...bare, fields: { ...config.initial_fields, ...bare.fields } };
      write(encode(entry));
      send?.(entry);
    }),
  );
}

function logOutage(logger: Logger, { reading, items, isOver }: Outage): void {
  const { id: component, pipeline, signal, delivery } = reading;
  const subject = { component, pipeline, items };
  if (isOver) logger.info({ event: 'dropping.ended', ...subject }, `No longer dropping or refusing ${signal}`);
  else
    logger.warn(
      { event: 'dropping.began', ...subject, cause: delivery?.lastError },
      `Began to drop or refuse ${signal}`,
    );
}
