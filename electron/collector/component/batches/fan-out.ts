import { cloneBatch } from '../../../otlp/clone';
import { RetryableError } from '../../../otlp/errors';
import type { Batch } from '../../../otlp/model';
import type { Consumer } from '../contract';

/** Gives each branch a batch of its own, so that none sees another's changes. */
export function fanOutCopies(branches: Consumer[], batch: Batch): Promise<void> {
  // The last branch takes the original, once the copies have been made.
  return allBranches(
    branches.map((branch, index) => branch(index === branches.length - 1 ? batch : cloneBatch(batch))),
  );
}

/** Lets every branch finish though one fails. Failures that a retry could mend are reported first, as one. */
export async function allBranches(branches: Promise<void>[]): Promise<void> {
  const results = await Promise.allSettled(branches);
  const failures = results.flatMap((result): unknown[] => (result.status === 'rejected' ? [result.reason] : []));
  if (failures.length === 0) return;
  const retryable = failures.filter((failure) => failure instanceof RetryableError);
  const causes = new Set(retryable.map(({ message }) => message));
  if (causes.size < 2) throw retryable[0] ?? failures[0];
  throw new RetryableError([...causes].join('; '), Math.max(...retryable.map(({ retryAfterMs }) => retryAfterMs)));
}
