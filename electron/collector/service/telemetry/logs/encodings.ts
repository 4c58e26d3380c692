import { oneLine } from '../../../../shared/logging/console';
import type { LogEntry } from '../../../../shared/logging/router';

export function attributesOf({ component, fields }: LogEntry): Record<string, unknown> {
  return { ...(component && { 'otelcol.component.id': component }), ...fields };
}

export function jsonLine(entry: LogEntry, resource: object | undefined): string {
  const head = { level: entry.level, ts: entry.time, msg: entry.message };
  // The head comes first in the line, and no field takes its place.
  return oneLine(JSON.stringify({ ...head, resource, ...attributesOf(entry), ...head }));
}
