import type { Logger } from 'pino';
import { z } from 'zod';
import { messageOf } from '../../../shared/errors';
import { collectorIsBefore } from '../schema/reading';
import type { Compiled, Condition } from './compile';
import type { Target } from './contexts';
import { fail } from './error';

export const errorMode = z
  .string()
  .toLowerCase()
  .pipe(z.enum(['ignore', 'silent', 'propagate']));
export type ErrorMode = z.output<typeof errorMode>;

/** That of `filter` and `transform`. For use in a schema. */
export const defaultErrorMode = (): ErrorMode => (collectorIsBefore('0.153') ? 'propagate' : 'ignore');

const WARNING_INTERVAL_MS = 10_000;

/** Runs conditions and statements under an `error_mode`. Only with `propagate` does a failure throw. */
export class ErrorPolicy {
  private readonly warnedAt = new Map<string, number>();

  constructor(
    private readonly mode: ErrorMode,
    private readonly logger: Pick<Logger, 'warn'>,
  ) {}

  /** Undefined when it failed. */
  run<Result>(compiled: Compiled<Result>, target: Target): Result | undefined {
    try {
      return compiled.run(target);
    } catch (error) {
      const message = `${compiled.text} failed: ${messageOf(error)}`;
      if (this.mode === 'propagate') fail(message);
      if (this.mode === 'ignore') this.warn(compiled.text, message);
      return undefined;
    }
  }

  /** The first condition that holds. */
  firstMatch(conditions: readonly Condition[], target: Target): Condition | undefined {
    return conditions.find((condition) => this.run(condition, target));
  }

  /** What fails on one item tends to fail on thousands. */
  private warn(text: string, message: string): void {
    const now = Date.now();
    if (now - (this.warnedAt.get(text) ?? -Infinity) < WARNING_INTERVAL_MS) return;
    this.warnedAt.set(text, now);
    this.logger.warn(message);
  }
}
