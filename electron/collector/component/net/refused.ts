import { DecodeError, RetryableError, TooLargeError } from '../../../otlp/errors';
import type { Signal } from '../../../otlp/model';
import { messageOf } from '../../../shared/errors';

/** Each way to reject a request, with its HTTP status and its gRPC code. */
const STATUSES = {
  invalid: { http: 400, grpc: 3 },
  unauthenticated: { http: 401, grpc: 16 },
  forbidden: { http: 403, grpc: 7 },
  notFound: { http: 404, grpc: 12 },
  wrongMethod: { http: 405, grpc: 12 },
  tooLarge: { http: 413, grpc: 8 },
  unsupported: { http: 415, grpc: 3 },
  failed: { http: 500, grpc: 13 },
  unavailable: { http: 503, grpc: 14 },
};

/** No SDK-wide variable limits a batch of metrics: an export holds every series. */
const SMALLER_REQUESTS: Record<Signal, string> = {
  traces: 'Send smaller batches: lower OTEL_BSP_MAX_EXPORT_BATCH_SIZE.',
  logs: 'Send smaller batches: lower OTEL_BLRP_MAX_EXPORT_BATCH_SIZE.',
  metrics:
    'Send fewer series: drop attributes that have many values with a view, or lower the cardinality limit. ' +
    'With delta temporality, a lower OTEL_METRIC_EXPORT_INTERVAL helps too.',
};

/** A rejected request: the message names the cause, and `fix` what the sender can do about it. */
export class Refused extends Error {
  readonly status: { http: number; grpc: number };

  constructor(
    kind: keyof typeof STATUSES,
    cause: string,
    readonly fix: string,
    readonly retryAfterMs?: number,
  ) {
    super(cause);
    this.status = STATUSES[kind];
  }

  /** What the sender is told. */
  get explanation(): string {
    return `${this.message}. ${this.fix}`;
  }

  static from(error: unknown, signal?: Signal): Refused {
    if (error instanceof Refused) return error;
    const cause = messageOf(error);
    if (error instanceof DecodeError) {
      return new Refused('invalid', cause, 'Check that the body is whole, and is what its Content-Type says.');
    }
    if (error instanceof TooLargeError) {
      return new Refused('tooLarge', signal ? `${cause} (${signal})` : cause, SMALLER_REQUESTS[signal ?? 'traces']);
    }
    if (error instanceof RetryableError) {
      return new Refused('unavailable', cause, 'Senders retry by themselves.', error.retryAfterMs);
    }
    return new Refused('failed', cause, 'The Pipeline view shows which component failed.');
  }
}
