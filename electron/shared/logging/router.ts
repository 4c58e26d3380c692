/** A logger whose lines can be sent elsewhere later, along with those of the children that it has by then. */
import { pino, type Logger } from 'pino';

export const LEVELS = ['debug', 'info', 'warn', 'error', 'fatal'] as const;
export type Level = (typeof LEVELS)[number];

export interface LogEntry {
  time: Date;
  level: Level;
  message: string;
  component?: string;
  fields: Record<string, unknown>;
}

export type LogSink = (entry: LogEntry) => void;

const detours = new WeakMap<Logger, LogSink>();

export function isAtLeast(level: Level, lowest: Level): boolean {
  return LEVELS.indexOf(level) >= LEVELS.indexOf(lowest);
}

export function routedLogger(sink: LogSink): Logger {
  const write = (line: string): void => {
    const { level, msg, component, ...fields } = JSON.parse(line) as { level: Level; msg?: string; component?: string };
    (detours.get(logger) ?? sink)({ time: new Date(), level, message: msg ?? '', component, fields });
  };
  const formatters = { level: (level: string): object => ({ level }) };
  const logger: Logger = pino({ level: 'debug', base: undefined, timestamp: false, formatters }, { write });
  return logger;
}

/** Returns what ends the detour. */
export function reroute(logger: Logger, sink: LogSink): () => void {
  detours.set(logger, sink);
  return () => detours.delete(logger);
}
