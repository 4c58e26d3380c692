import { parseStatsdLine } from '../../../formats/metric-lines';
import type { Metric } from '../../../otlp/model';
import { derivedGroup } from '../../component/batches/derived';
import { defineReceiver, type Receiver, type ReceiverContext } from '../../component/contract';
import { reportLoss, senderAt, takeIn } from '../intake';
import { LineServer, readLines, type LineSender } from '../line-server';
import { statsdConfig, type StatsdConfig } from './config';
import { Interval } from './interval';

const SCOPE = 'github.com/open-telemetry/opentelemetry-collector-contrib/receiver/statsdreceiver';

/** Receives StatsD and DogStatsD, and hands on what each interval adds up to. One that fills up ends early. */
export const statsdReceiver = defineReceiver({
  type: 'statsd',
  signals: ['metrics'],
  config: statsdConfig,
  create: (config, context) => new Statsd(config, context),
});

class Statsd implements Receiver {
  private readonly server: LineServer;
  private interval: Interval;
  private timer: NodeJS.Timeout | undefined;
  private flushing: Promise<void> | undefined;

  constructor(
    private readonly config: StatsdConfig,
    private readonly context: ReceiverContext,
  ) {
    this.interval = new Interval(config);
    this.server = new LineServer(context, { ...config, receive: (lines, sender) => this.receive(lines, sender) });
  }

  start(): Promise<void> {
    this.timer = setInterval(() => void this.flush(), this.config.aggregation_interval);
    return this.server.start();
  }

  async shutdown(): Promise<void> {
    clearInterval(this.timer);
    await this.server.shutdown();
    await this.flushing;
    await this.flush();
  }

  private async receive(lines: string[], { address, port }: LineSender): Promise<void> {
    while (this.interval.isFull) await this.flush();
    readLines(this.context, lines, address, (line) =>
      this.interval.add(parseStatsdLine(line, this.config.enable_simple_tags), address, port),
    );
    if (this.interval.isFull) void this.flush();
  }

  /** One at a time: while the pipeline is busy with the last interval, this one goes on. */
  private flush(): Promise<void> {
    if (this.flushing) return this.flushing;
    const byAddress = this.interval.close();
    this.interval = new Interval(this.config);
    return (this.flushing = this.handOn(byAddress).finally(() => (this.flushing = undefined)));
  }

  private async handOn(byAddress: Map<string, Metric[]>): Promise<void> {
    for (const [address, metrics] of byAddress) {
      const resources = [derivedGroup([], SCOPE, metrics)];
      await takeIn(this.context, { signal: 'metrics', resources }, senderAt(address, this.config.transport)).catch(
        (error: unknown) => reportLoss(this.context, error, address),
      );
    }
  }
}
