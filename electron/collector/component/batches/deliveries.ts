/** Who has taken a batch so far, so that a retry goes only to those who have not. */
import type { Batch } from '../../../otlp/model';

type Deliveries = Batch['deliveredTo'];

/** The part of a batch's deliveries that lies beyond one step. Two ways to the same exporter are thus kept apart. */
class Branch extends Set<string> {
  constructor(
    readonly root: Set<string>,
    readonly prefix: string,
    readonly isLocalOnly: boolean,
  ) {
    super();
  }

  override has(step: string): boolean {
    return this.root.has(this.prefix + step);
  }

  override add(step: string): this {
    this.root.add(this.prefix + step);
    return this;
  }
}

const asBranch = (deliveries: Set<string>): Branch =>
  deliveries instanceof Branch ? deliveries : new Branch(deliveries, '', false);

export function beyond(deliveries: Deliveries, step: string): Deliveries {
  if (!deliveries) return undefined;
  const { root, prefix, isLocalOnly } = asBranch(deliveries);
  return new Branch(root, `${prefix}${step}\n`, isLocalOnly);
}

/** For an attempt that leaves out the exporters which send over the network. */
export function localOnly(deliveries: Set<string>): Set<string> {
  const { root, prefix } = asBranch(deliveries);
  return new Branch(root, prefix, true);
}

export const isLocalOnly = (deliveries: Deliveries): boolean => deliveries instanceof Branch && deliveries.isLocalOnly;

export function copyOf(deliveries: Deliveries): Set<string> {
  const { root, prefix } = asBranch(deliveries ?? new Set());
  return new Set([...root].filter((step) => step.startsWith(prefix)).map((step) => step.slice(prefix.length)));
}

/** Hands a batch to the next step, unless that step took it at an earlier attempt. */
export async function deliverOnce(
  batch: Batch,
  step: string,
  deliver: (batch: Batch) => void | Promise<void>,
): Promise<void> {
  const { deliveredTo } = batch;
  if (deliveredTo?.has(step)) return;
  await deliver({ ...batch, deliveredTo: beyond(deliveredTo, step) });
  deliveredTo?.add(step);
}
