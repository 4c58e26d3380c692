/**
 * Queueing, retries and counting for an exporter that sends over the network:
 *
 *     config: z.strictObject({ ...httpClientFields, ...sendingFields, endpoint: httpUrl }),
 *     create: (config, context) => sendingExporter(config, context, { address, send: (outgoing, abort) => ... }),
 */
import { RetryableError } from '../../../otlp/errors';
import type { Signal } from '../../../otlp/model';
import { messageOf } from '../../../shared/errors';
import type { ComponentContext, Exporter } from '../contract';
import type { QueueConfig, SendingConfig } from './config';
import { SendingQueue } from './queue';
import { RetrySender, type Transport } from './retry-sender';

export { ownRetryField, sendingFields } from './config';

/** With the queue off, each batch is sent at once while its sender waits. */
const NO_QUEUE: QueueConfig = {
  enabled: false,
  num_consumers: Infinity,
  queue_size: Infinity,
  sizer: 'requests',
  block_on_overflow: false,
  wait_for_result: true,
  batch: undefined,
};

function refusalBy(exporter: string, address: string | undefined, cause: unknown): Error {
  const message = `the exporter ${exporter} can't send${address ? ` to ${address}` : ''}: ${messageOf(cause)}`;
  return cause instanceof RetryableError
    ? new RetryableError(message, cause.retryAfterMs)
    : new Error(message, { cause });
}

/** A failure that `export` hands back to its caller is not counted in `delivery` as well. */
export function sendingExporter(config: SendingConfig, context: ComponentContext, transport: Transport): Exporter {
  const retrySender = new RetrySender(transport, config);
  const queueFor = (signal: Signal): SendingQueue =>
    new SendingQueue(signal, config.sending_queue.enabled ? config.sending_queue : NO_QUEUE, retrySender, context);
  const queues = { traces: queueFor('traces'), metrics: queueFor('metrics'), logs: queueFor('logs') };
  return {
    async start() {
      await transport.start?.();
      for (const queue of Object.values(queues)) await queue.start();
    },
    export: (batch) =>
      queues[batch.signal].offer(batch).catch((error: unknown) => {
        throw refusalBy(context.id, transport.address(batch.signal), error);
      }),
    mayRefuse: (signal, items) => queues[signal].mayRefuse(items),
    delivery: (signal) => queues[signal].delivery,
    async shutdown() {
      await retrySender.close(() => Promise.all(Object.values(queues).map((queue) => queue.drain())));
      await transport.shutdown?.();
    },
  };
}
