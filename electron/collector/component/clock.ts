export type CancelTimer = () => void;

/** Where a processor or connector gets the time. In a replay it is the time of the traffic, and nothing waits. */
export interface Clock {
  /** Milliseconds since the epoch. */
  now(): number;
  /** Milliseconds that never go back, for measuring a wait. */
  elapsed(): number;
  after(ms: number, run: () => void): CancelTimer;
}

const SYSTEM_CLOCK: Clock = {
  now: () => Date.now(),
  elapsed: () => performance.now(),
  after(ms, run) {
    const timer = setTimeout(run, ms);
    return () => clearTimeout(timer);
  },
};

export const clockOf = ({ clock }: { clock?: Clock }): Clock => clock ?? SYSTEM_CLOCK;

export const nanosOn = (clock: Clock): bigint => BigInt(Math.floor(clock.now())) * 1_000_000n;

export function every(clock: Clock, ms: number, run: () => void): CancelTimer {
  const tick = (): void => {
    cancel = clock.after(ms, tick);
    run();
  };
  let cancel = clock.after(ms, tick);
  return () => cancel();
}
