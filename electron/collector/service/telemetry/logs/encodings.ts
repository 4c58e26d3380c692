import type { LogEntry } from './router';

/** What would steer a terminal, break a line or turn text around. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** The escapes are JSON's, so JSON stays JSON. */
function oneLine(text: string): string {
  const escape = (mark: string): string =>
    mark === '\n' ? '\\n' : `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${text.replace(UNPRINTABLE, escape)}\n`;
}

/** `2025-01-01T12:00:00.000Z warn  otlp: refused a request {"cause":"…"}` */
export function consoleLine({ time, level, component, message, fields }: LogEntry): string {
  const details = Object.keys(fields).length > 0 ? ` ${JSON.stringify(fields)}` : '';
  return oneLine(`${time.toISOString()} ${level.padEnd(5)} ${component ? `${component}: ` : ''}${message}${details}`);
}

export function attributesOf({ component, fields }: LogEntry): Record<string, unknown> {
  return { ...(component && { 'otelcol.component.id': component }), ...fields };
}

export function jsonLine(entry: LogEntry, resource: object | undefined): string {
  const head = { level: entry.level, ts: entry.time, msg: entry.message };
  // The head comes first in the line, and no field takes its place.
  return oneLine(JSON.stringify({ ...head, resource, ...attributesOf(entry), ...head }));
}
