import type { Logger } from 'pino';
import { consoleLine } from '../collector/service/telemetry/logs/encodings';
import { streamOutput } from '../collector/service/telemetry/logs/outputs';
import { isAtLeast, routedLogger } from '../collector/service/telemetry/logs/router';

/**
 * Warnings and errors, on standard error, which keeps standard output for what commands print.
 * `service::telemetry::logs` takes its place while a config has that section.
 */
export function createLogger(): Logger {
  const output = streamOutput('stderr');
  return routedLogger((entry) => {
    if (isAtLeast(entry.level, 'warn')) output(consoleLine(entry));
  });
}
