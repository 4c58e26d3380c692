export interface Refusal {
  cause: string;
  /** The setting that the sender should change. */
  fix: string;
  /** The sender's address and user agent. */
  from: string;
  /** The request was taken, without what the cause names. */
  isPartial?: boolean;
}

export interface RefusalTally extends Refusal {
  receiver: string;
  count: number;
  lastAtMs: number;
}

const MAX_CAUSES = 50;
const MAX_TEXT_LENGTH = 500;

/** What the receivers rejected lately, by cause. Senders seldom show these errors, so the UI does. */
export class RefusalLog {
  private readonly tallies = new Map<string, RefusalTally>();

  /** True when the cause is new. */
  add(receiver: string, refusal: Refusal): boolean {
    const cause = refusal.cause.slice(0, MAX_TEXT_LENGTH);
    const from = refusal.from.slice(0, MAX_TEXT_LENGTH);
    // Offsets and counts differ between requests that share a cause.
    const key = `${receiver} ${cause.replace(/\b\d+\b/g, '#')}`;
    const count = (this.tallies.get(key)?.count ?? 0) + 1;
    this.tallies.delete(key);
    this.tallies.set(key, { ...refusal, receiver, cause, from, count, lastAtMs: Date.now() });
    const [oldest] = this.tallies.keys();
    if (oldest !== undefined && this.tallies.size > MAX_CAUSES) this.tallies.delete(oldest);
    return count === 1;
  }

  /** Newest first. */
  list(): RefusalTally[] {
    return [...this.tallies.values()].reverse();
  }

  clear(): void {
    this.tallies.clear();
  }
}
