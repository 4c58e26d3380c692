import type { LogEntry } from './router';

/** What would steer a terminal, break a line or turn text around. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** The escapes are JSON's, so JSON stays JSON. */
export function oneLine(text: string): string {
  const escape = (mark: string): string =>
    mark === '\n' ? '\\n' : `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${text.replace(UNPRINTABLE, escape)}\n`;
}

/** `2025-01-01T12:00:00.000Z warn  otlp: refused a request {"cause":"…"}` */
export function consoleLine({ time, level, component, message, fields }: LogEntry): string {
  const details = Object.keys(fields).length > 0 ? ` ${JSON.stringify(fields)}` : '';
  return oneLine(`${time.toISOString()} ${level.padEnd(5)} ${component ? `${component}: ` : ''}${message}${details}`);
}

export type Output = (line: string) => void;

const MOST_UNREAD_BYTES = 4 * 1024 * 1024;

/** Nothing waits for a log line, so lines are dropped when the stream's reader has fallen far behind. */
export function streamOutput(name: 'stdout' | 'stderr'): Output {
  return (line) => {
    if (process[name].writableLength < MOST_UNREAD_BYTES) process[name].write(line);
  };
}
