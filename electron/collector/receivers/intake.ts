import type { SpanReading } from '../../formats/read-each';
import { isEmpty } from '../../otlp/batch';
import { removeUnusable } from '../../otlp/ids';
import type { PartialSuccess } from '../../otlp/ids';
import type { Batch, Client, Signal } from '../../otlp/model';
import { messageOf } from '../../shared/errors';
import type { ReceiverContext } from '../component/contract';
import { Refused } from '../component/net/refused';
import { describeSender } from '../component/net/service';

export interface Sender {
  from: string;
  client: Client;
  /** The `transport` label of the receiver's counters. */
  transport?: string;
}

export function checkHasPipeline(context: ReceiverContext, signal: Signal): void {
  if (context.signals.has(signal)) return;
  const fix = `List "${context.id}" under the receivers of a ${signal} pipeline.`;
  throw new Refused('notFound', `no pipeline takes ${signal} from this receiver`, fix);
}

/** Hands on what is usable in a call's batch, and reports the rest. Resolves once the pipelines have taken it. */
export async function takeIn(
  context: ReceiverContext,
  batch: Batch,
  { from, client, transport }: Sender,
): Promise<PartialSuccess | undefined> {
  batch.client = client;
  const partial = removeUnusable(batch);
  if (!isEmpty(batch)) await context.next(batch, transport);
  if (partial) {
    const fix = 'A trace id is 16 bytes and a span id 8, in hex when sent as JSON.';
    context.reportRefusal({ cause: partial.message, fix, from, isPartial: true });
  }
  return partial;
}

/** Like `takeIn`, for a format whose reader has already left out the spans that it could not read. */
export async function takeInSpans(
  context: ReceiverContext,
  { batch, problem }: SpanReading,
  sender: Sender,
): Promise<void> {
  await takeIn(context, batch, sender);
  if (problem)
    context.reportRefusal({ cause: problem, fix: 'The other spans were kept.', from: sender.from, isPartial: true });
}

/** For a protocol that has no way to answer: the user is told instead. */
export function reportLoss(context: ReceiverContext, error: unknown, from: string): void {
  const fix =
    error instanceof Refused ? error.fix : 'The data is lost, since this protocol has no way to ask for it again.';
  context.reportRefusal({ cause: messageOf(error), fix, from });
}

/** A sender that is known by its address alone. */
export function senderAt(address = '', transport?: string): Sender {
  return { from: describeSender(address || undefined), client: { address, metadata: new Map() }, transport };
}
