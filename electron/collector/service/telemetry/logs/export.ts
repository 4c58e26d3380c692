import { ProtobufLogsSerializer } from '@opentelemetry/otlp-transformer';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { BatchLogRecordProcessor, LoggerProvider, SimpleLogRecordProcessor } from '@opentelemetry/sdk-logs';
import type { LogRecordProcessor, SdkLogRecord } from '@opentelemetry/sdk-logs';
import { isOwnTelemetry, OWN_SCOPE } from '../../../component/telemetry/identity';
import type { ProcessorConfig } from '../../../config/telemetry/export-config';
import type { Setting } from '../../../config/telemetry/setting';
import { startSender } from '../sender';
import { attributesOf } from './encodings';
import type { LogEntry, LogSink } from '../../../../shared/logging/router';

const SEVERITY_NUMBERS = { debug: 5, info: 9, warn: 13, error: 17, fatal: 21 };
const MAX_ECHOES = 100;

export async function startLogExport(configs: ProcessorConfig[], setting: Setting): Promise<LogSink> {
  const processors: LogRecordProcessor[] = [];
  for (const { otlp, batching } of configs) {
    const exporter = await startSender('logs', ProtobufLogsSerializer, otlp, setting);
    processors.push(
      batching ? new BatchLogRecordProcessor({ ...batching, exporter }) : new SimpleLogRecordProcessor({ exporter }),
    );
  }
  const provider = new LoggerProvider({ resource: resourceFromAttributes(setting.resource), processors });
  setting.parts.defer(() => provider.shutdown());
  const logger = provider.getLogger(OWN_SCOPE);
  const isEcho = watchForEchoes(setting);
  return (entry) => {
    if (isEcho(entry)) return;
    logger.emit({
      timestamp: entry.time,
      severityText: entry.level,
      severityNumber: SEVERITY_NUMBERS[entry.level],
      body: entry.message,
      attributes: attributesOf(entry) as SdkLogRecord['attributes'],
    });
  };
}

/**
 * A line that comes back in can make a component log again, at any later time. So while all that arrives is the
 * collector's own, a component's message is exported once, and only so many are.
 */
function watchForEchoes({ collector, parts }: Setting): (entry: LogEntry) => boolean {
  let exported: Set<string> | undefined;
  parts.defer(
    collector.probes.intercept(({ kind, batch }, work) => {
      if (kind !== 'receiver') return work();
      if (!isOwnTelemetry(batch)) exported = undefined;
      else if (batch.signal === 'logs') exported ??= new Set();
      return work();
    }),
  );
  return ({ component, message }) => {
    if (!exported || component === undefined) return false;
    const key = `${component} ${message.replace(/\d+/g, '#')}`;
    if (exported.has(key) || exported.size >= MAX_ECHOES) return true;
    exported.add(key);
    return false;
  };
}
