import type { Logger } from 'pino';
import type { Signal } from '../../../otlp/model';

const LOG_INTERVAL_MS = 10_000;

/** What became of one signal's items. An outage hits every request, so the log gets a line now and then. */
export class ExportStats {
  sent = 0;
  failed = 0;
  lastError: string | undefined;
  private warnedAt = -Infinity;
  private unlogged = { items: 0, cause: '' };
  private quietTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly signal: Signal,
    private readonly logger: Logger,
  ) {}

  succeed(items: number): void {
    this.sent += items;
    this.lastError = undefined;
  }

  /** For trouble that has lost nothing yet. */
  warn(what: string, cause: string): void {
    this.lastError = cause;
    if (Date.now() - this.warnedAt < LOG_INTERVAL_MS) return;
    this.warnedAt = Date.now();
    this.logger.warn({ signal: this.signal }, `${what}: ${cause}`);
  }

  drop(items: number, cause: string): void {
    this.failed += items;
    this.lastError = cause;
    this.unlogged = { items: this.unlogged.items + items, cause };
    if (!this.quietTimer) this.logDrops();
  }

  /** Every dropped item is in the count of some line. */
  logDrops(): void {
    clearTimeout(this.quietTimer);
    const { items, cause } = this.unlogged;
    this.quietTimer = items > 0 ? setTimeout(() => this.logDrops(), LOG_INTERVAL_MS).unref() : undefined;
    if (items > 0) this.logger.error({ signal: this.signal }, `Dropped ${items} item(s): ${cause}`);
    this.unlogged.items = 0;
  }
}
