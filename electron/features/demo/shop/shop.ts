import { isEmpty } from '../../../otlp/batch';
import type { Batch, Metric } from '../../../otlp/model';
import { askAssistant } from './assistant';
import { addToCart, search, viewProduct } from './browsing';
import type { Visit } from './browsing';
import { serveHttp } from './calls';
import { placeOrder, restock } from './checkout';
import type { Measurement } from './instruments';
import { Meter } from './meter';
import { nanos, Operation } from './operation';
import type { Recording } from './operation';
import { Random } from './random';
import { groupByService, SERVICE_NAMES, SERVICES } from './services';
import type { Reported } from './services';

const VISITS_PER_SECOND = 2;
const METRIC_SECONDS = 5;
const RESTOCK = { everySeconds: 120, atSecond: 80, seconds: 20 };
const PROBED = ['storefront', 'cart', 'payments'] as const;
const PROBE_SECONDS = 9;
const QUESTION_SECONDS = 15;

function hasEnded({ spans }: Recording, time: bigint): boolean {
  return spans.every(({ item }) => item.endTime <= time);
}

/** A lamp shop of seven services, simulated a second at a time. The same seed and start give the same telemetry. */
export class Shop {
  private readonly random: Random;
  private readonly run: string;
  private readonly meter: Meter;
  private second = 0;
  private underWay: Recording[] = [];
  private unmetered: Measurement[] = [];

  constructor(
    seed: string,
    private readonly startMs: number,
  ) {
    this.random = new Random(seed);
    this.run = this.random.hex(3);
    this.meter = new Meter(nanos(startMs));
  }

  /** The telemetry that has been completed since the last call. None of it is dated after `nowMs`. */
  advanceTo(nowMs: number): Batch[] {
    const metrics: Reported<Metric>[] = [];
    for (; this.clockMs <= nowMs; this.second++) {
      if (this.second > 0 && this.second % METRIC_SECONDS === 0) metrics.push(...this.collectMetrics());
      this.actOutSecond();
    }
    const ended = this.underWay.filter((recording) => hasEnded(recording, nanos(nowMs)));
    this.underWay = this.underWay.filter((recording) => !ended.includes(recording));
    const spans = ended.flatMap((recording) => recording.spans);
    const logs = ended.flatMap((recording) => recording.logs);
    const batches: Batch[] = [
      { signal: 'traces', resources: groupByService(spans, this.run) },
      { signal: 'logs', resources: groupByService(logs, this.run) },
      { signal: 'metrics', resources: groupByService(metrics, this.run) },
    ];
    return batches.filter((batch) => !isEmpty(batch));
  }

  private get clockMs(): number {
    return this.startMs + this.second * 1000;
  }

  private get secondsIntoRestock(): number {
    return (this.second % RESTOCK.everySeconds) - RESTOCK.atSecond;
  }

  private get isRestocking(): boolean {
    return this.secondsIntoRestock >= 0 && this.secondsIntoRestock < RESTOCK.seconds;
  }

  /** Swells and ebbs, so that charts have a shape. */
  private get busyness(): number {
    return 1 + 0.35 * Math.sin(this.second / 27);
  }

  private actOutSecond(): void {
    const visits = Math.floor(VISITS_PER_SECOND * this.busyness + this.random.fraction());
    for (let i = 0; i < visits; i++) this.serve(this.nextVisit());
    const probed = PROBED[(this.second % PROBE_SECONDS) / (PROBE_SECONDS / PROBED.length)];
    if (probed) this.serve({ route: { service: probed, method: 'GET', route: '/health' }, handle: () => 200 });
    if (this.second % QUESTION_SECONDS === 0) this.serve(askAssistant(this.random));
    if (this.secondsIntoRestock === 0) {
      this.record((recording) => {
        const job = new Operation(recording, 'catalog', 'internal', 'restock', nanos(this.clockMs));
        restock(job, RESTOCK.seconds * 1000);
      });
    }
  }

  private nextVisit(): Visit {
    const draw = this.random.fraction();
    if (draw < 0.35) return viewProduct(this.random);
    if (draw < 0.5) return search(this.random);
    return draw < 0.7 ? addToCart(this.random) : placeOrder(this.random, this.isRestocking);
  }

  private serve({ route, handle }: Visit): void {
    const start = nanos(this.clockMs + this.random.fraction() * 1000);
    this.record((recording) => {
      serveHttp(
        new Operation(recording, route.service, 'server', `${route.method} ${route.route}`, start),
        route,
        handle,
      );
    });
  }

  private record(act: (recording: Recording) => void): void {
    const recording: Recording = { random: this.random, spans: [], logs: [], measurements: [] };
    act(recording);
    this.underWay.push(recording);
    this.unmetered.push(...recording.measurements);
  }

  private collectMetrics(): Reported<Metric>[] {
    const time = nanos(this.clockMs);
    for (const measurement of this.unmetered) if (measurement.time <= time) this.meter.record(measurement);
    this.unmetered = this.unmetered.filter((measurement) => measurement.time > time);
    for (const service of SERVICE_NAMES) {
      const strain = service === 'catalog' && this.isRestocking ? 5 : 1;
      const cpu = this.random.around(0.06 * this.busyness * strain, 0.12);
      const sinceGarbageCollection = ((this.second + SERVICES[service].memoryMiB) % 70) / 70;
      const memory = Math.round(SERVICES[service].memoryMiB * 2 ** 20 * (1 + 0.25 * sinceGarbageCollection));
      this.meter.record({ name: 'process.cpu.utilization', service, attributes: {}, value: cpu, time });
      this.meter.record({ name: 'process.memory.usage', service, attributes: {}, value: memory, time });
    }
    return this.meter.collect(time);
  }
}
