import type { Logger } from 'pino';
import { consoleLine, streamOutput } from '../shared/logging/console';
import { isAtLeast, routedLogger } from '../shared/logging/router';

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
