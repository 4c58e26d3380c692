/** The operators that write entries out as JSON lines. An entry goes no further. */
import { appendFileSync } from 'node:fs';
import type { Attribute, Value } from '../../../../otlp/model';
import { valueJson } from '../../../../otlp/values';
import { presentParts } from '../../../component/ottl/functions/parsers/present-parts';
import { writeOutput } from '../../../component/output';
import type { Entry } from './fields';

function timeText(nanos: bigint): string {
  if (nanos === 0n) return '0001-01-01T00:00:00Z';
  const fraction = `.${String(nanos % 1_000_000_000n).padStart(9, '0')}`.replace(/\.?0*$/, '');
  return `${new Date(Number(nanos / 1_000_000n)).toISOString().slice(0, 19)}${fraction}Z`;
}

function lineOf({ log, resource, scopeName = '' }: Entry): string {
  const map = (entries: Attribute[]): Value | undefined => (entries.length > 0 ? { entries } : undefined);
  const id = (hex: string): Value | undefined => (hex ? Buffer.from(hex, 'hex').toString('base64') : undefined);
  return valueJson(
    presentParts({
      observed_timestamp: timeText(log.observedTime),
      timestamp: timeText(log.time),
      body: log.body,
      attributes: map(log.attributes),
      resource: map(resource),
      severity_text: log.severityText || undefined,
      span_id: id(log.spanId),
      trace_id: id(log.traceId),
      severity: BigInt(log.severityNumber),
      scope_name: scopeName,
    }),
  );
}

export function toStdout(entry: Entry): false {
  void writeOutput(['stdout'], [lineOf(entry)]);
  return false;
}

export function toFile(path: string, entry: Entry): false {
  appendFileSync(path, `${lineOf(entry)}\n`, { mode: 0o600 });
  return false;
}
