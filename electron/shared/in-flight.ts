/** Keeps track of work under way, so that a switch or a shutdown can wait for it. */
export class InFlight {
  private readonly pending = new Set<Promise<unknown>>();

  track<T>(work: Promise<T>): Promise<T> {
    const forget = (): boolean => this.pending.delete(work);
    this.pending.add(work);
    work.then(forget, forget);
    return work;
  }

  /** Waits for the work that has begun by now, whether it succeeds or not. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.pending);
  }
}
