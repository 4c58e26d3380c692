import type { LogsConfig } from '../../../config/telemetry/config';
import type { LogEntry } from '../../../../shared/logging/router';

const MAX_MESSAGES = 4096;

/** In each tick, of lines with one level and message, keeps the first `initial` and then every `thereafter`th. */
export function logSampler({
  enabled,
  tick,
  initial,
  thereafter,
}: LogsConfig['sampling']): (entry: LogEntry) => boolean {
  const counts = new Map<string, number>();
  let tickEndsAt = 0;
  return ({ time, level, message }) => {
    if (!enabled) return true;
    if (time.getTime() >= tickEndsAt || counts.size > MAX_MESSAGES) {
      counts.clear();
      tickEndsAt = time.getTime() + tick;
    }
    const key = `${level} ${message}`;
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return count <= initial || (thereafter > 0 && (count - initial) % thereafter === 0);
  };
}
