/** Input that is not what its format says. The message names the cause. */
export class DecodeError extends Error {}

/** Input past a size limit. */
export class TooLargeError extends Error {}

/** The sender may try again later, and nothing of this attempt was kept. */
export class RetryableError extends Error {
  constructor(
    message: string,
    readonly retryAfterMs = 1000,
  ) {
    super(message);
  }
}
