/** A budget of items that refills with time: light traffic is seen whole, and heavy traffic costs a fixed amount. */
export class TokenBucket {
  private left: number;
  private refilledAt = performance.now();

  constructor(
    private readonly perSecond: number,
    private readonly burst: number,
  ) {
    this.left = burst;
  }

  /** How many of `wanted` may be taken. None until a fair share has built up, so that most batches are not touched. */
  take(wanted: number): number {
    const now = performance.now();
    this.left = Math.min(this.burst, this.left + ((now - this.refilledAt) / 1000) * this.perSecond);
    this.refilledAt = now;
    const granted = this.left >= Math.min(wanted, this.perSecond / 2) ? Math.min(wanted, Math.floor(this.left)) : 0;
    this.left -= granted;
    return granted;
  }
}
