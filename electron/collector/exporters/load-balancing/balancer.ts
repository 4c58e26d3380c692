import { countItems } from '../../../otlp/batch';
import { RetryableError } from '../../../otlp/errors';
import { SIGNALS } from '../../../otlp/model';
import type { Batch, Signal } from '../../../otlp/model';
import { OTLP_DEFAULT_PORTS } from '../../../otlp/ports';
import { messageOf } from '../../../shared/errors';
import { InFlight } from '../../../shared/in-flight';
import { allBranches } from '../../component/batches/fan-out';
import type { ComponentContext, Delivery, Exporter } from '../../component/contract';
import { stopQuietly } from '../../component/lifecycle';
import { ExportStats } from '../../component/sending/export-stats';
import { otlpGrpcSender } from '../../component/sending/otlp-grpc';
import type { LoadBalancingConfig } from './config';
import { lookUpBackends } from './dns';
import { HashRing } from './hash-ring';
import { route } from './routing';

export function totalOf(deliveries: (Partial<Delivery> | undefined)[]): Delivery {
  const sum = (key: Exclude<keyof Delivery, 'lastError'>): number =>
    deliveries.reduce((total, each) => total + (each?.[key] ?? 0), 0);
  return {
    queued: sum('queued'),
    sent: sum('sent'),
    failed: sum('failed'),
    queueSize: sum('queueSize'),
    queueCapacity: sum('queueCapacity'),
    lastError: deliveries.find((each) => each?.lastError)?.lastError,
  };
}

/** Keeps an OTLP sender for each backend, and gives each its share of a batch. */
export class Balancer implements Exporter {
  private readonly senders = new Map<string, Exporter>();
  /** Of backends that are gone, until their queues are empty. */
  private readonly leaving = new Set<Exporter>();
  /** What no present sender counts: the items of those that have left, and items with no route. */
  private readonly stats: Record<Signal, ExportStats>;
  private readonly changes = new InFlight();
  private ring = new HashRing([]);
  private lookupFailure: string | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isClosing = false;

  constructor(
    private readonly config: LoadBalancingConfig,
    private readonly context: ComponentContext,
  ) {
    const statsOf = (signal: Signal): ExportStats => new ExportStats(signal, context.logger);
    this.stats = { traces: statsOf('traces'), metrics: statsOf('metrics'), logs: statsOf('logs') };
  }

  start(): Promise<void> {
    const { static: fixed, dns } = this.config.resolver;
    return dns ? this.follow(dns, true) : this.use(fixed?.hostnames ?? []);
  }

  async export(batch: Batch): Promise<void> {
    if (this.senders.size === 0)
      throw new RetryableError(`the exporter ${this.context.id} has no backend: ${this.lookupFailure}`);
    const shares = [...route(batch, this.config, this.ring)];
    const unrouted = shares.reduce((left, [, share]) => left - countItems(share), countItems(batch));
    const cause = 'they are routed by service, and their resource has no service.name';
    if (unrouted > 0 && shares.length === 0)
      throw new Error(`the exporter ${this.context.id} can't send items: ${cause}`);
    await allBranches(shares.map(async ([backend, share]) => this.senders.get(backend)?.export(share, '')));
    if (unrouted > 0) this.stats[batch.signal].drop(unrouted, cause);
    else this.stats[batch.signal].succeed(0);
  }

  mayRefuse(signal: Signal, items: number): boolean {
    return this.senders.size === 0 || [...this.senders.values()].some((sender) => sender.mayRefuse?.(signal, items));
  }

  delivery(signal: Signal): Delivery {
    const senders = [...this.senders.values(), ...this.leaving];
    return totalOf([
      ...senders.map((sender) => sender.delivery?.(signal)),
      this.stats[signal],
      { lastError: this.lookupFailure },
    ]);
  }

  async shutdown(): Promise<void> {
    this.isClosing = true;
    clearTimeout(this.timer);
    await this.changes.settled();
    await this.use([]);
    await this.changes.settled();
    for (const signal of SIGNALS) this.stats[signal].logDrops();
  }

  /** While the name can't be looked up, the last backends stay. */
  private async follow(dns: NonNullable<LoadBalancingConfig['resolver']['dns']>, isFirst = false): Promise<void> {
    const fail = (what: string, error: unknown): undefined => {
      const failure = `${what}: ${messageOf(error)}`;
      if (failure !== this.lookupFailure) this.context.logger.warn(failure);
      this.lookupFailure = failure;
    };
    const backends = await lookUpBackends(dns).catch((error: unknown) =>
      fail(`${dns.hostname} can't be looked up`, error),
    );
    try {
      if (backends) await this.use(backends);
      if (backends) this.lookupFailure = undefined;
    } catch (error) {
      if (isFirst) throw error;
      fail(`a new backend of ${dns.hostname} can't be used`, error);
    }
    if (!this.isClosing) this.timer = setTimeout(() => void this.changes.track(this.follow(dns)), dns.interval);
  }

  private async use(backends: string[]): Promise<void> {
    const added = [...new Set(backends)].filter((backend) => !this.senders.has(backend));
    const gone = [...this.senders].filter(([backend]) => !backends.includes(backend));
    if (added.length + gone.length === 0) return;
    for (const backend of added) {
      const endpoint = /:\d+$/.test(backend) ? backend : `${backend}:${OTLP_DEFAULT_PORTS.grpc}`;
      // The id keeps the backends' queues apart in storage.
      const context = { ...this.context, id: `${this.context.id}/${endpoint}` };
      const sender = otlpGrpcSender({ ...this.config.protocol.otlp, endpoint }, context);
      await sender.start?.();
      this.senders.set(backend, sender);
    }
    for (const [backend, sender] of gone) {
      this.senders.delete(backend);
      void this.changes.track(this.retire(sender));
    }
    this.ring = new HashRing([...this.senders.keys()]);
  }

  private async retire(sender: Exporter): Promise<void> {
    this.leaving.add(sender);
    await stopQuietly(this.context.logger, () => sender.shutdown?.());
    this.leaving.delete(sender);
    for (const signal of SIGNALS) {
      const { sent, failed } = totalOf([sender.delivery?.(signal)]);
      this.stats[signal].sent += sent;
      this.stats[signal].failed += failed;
    }
  }
}
