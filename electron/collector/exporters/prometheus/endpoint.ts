import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { z } from 'zod';
import { negotiate, writeExposition } from '../../../formats/prometheus/exposition';
import { toFamilies, type Translation } from '../../../formats/prometheus/families';
import { FamilySet } from '../../../formats/prometheus/family-set';
import { Rejections } from '../../../formats/prometheus/samples';
import { countItems } from '../../../otlp/batch';
import type { Batch } from '../../../otlp/model';
import {
  defineExporter,
  type Delivery,
  type Exporter,
  type ExporterContext,
  type Lifecycle,
} from '../../component/contract';
import type { HttpResponse, HttpCall } from '../../component/net/http/service';
import { Refused } from '../../component/net/refused';
import { httpServer } from '../../component/net/server';
import { httpServerFields } from '../../component/net/server-config';
import { address, duration, noEffect } from '../../component/schema/schemas';
import { constantLabels, translationFields, translationOf } from './translation';

const MAX_SERIES = 100_000;
const SWEEP_EVERY_MS = 10_000;

const endpointConfig = z.strictObject({
  ...httpServerFields(''),
  ...translationFields,
  endpoint: address,
  const_labels: constantLabels,
  send_timestamps: z.boolean().default(false),
  metric_expiration: duration.prefault('5m'),
  enable_open_metrics: z.boolean().default(false),
  without_scope_info: z.boolean().default(false),
  sending_queue: noEffect('has no effect: this exporter waits to be scraped'),
});

/** Holds the latest value of each series, for Prometheus to scrape. */
export const prometheusExporter = defineExporter({
  type: 'prometheus',
  signals: ['metrics'],
  config: endpointConfig,
  create: (config, context) => new ScrapeEndpoint(config, context),
});

class ScrapeEndpoint implements Exporter {
  private readonly families = new FamilySet(MAX_SERIES);
  private readonly outcome: Delivery = { queued: 0, sent: 0, failed: 0, queueSize: 0, queueCapacity: 0 };
  private readonly server: Lifecycle;
  private readonly translation: Translation;
  private sweptAt = 0;

  constructor(
    private readonly config: z.output<typeof endpointConfig>,
    private readonly context: ExporterContext,
  ) {
    const own = { constantLabels: config.const_labels, withoutScopeInfo: config.without_scope_info };
    this.translation = { ...translationOf(config), ...own };
    this.server = httpServer(context, { config, handle: (call) => this.answer(call) }, { protocol: 'prometheus' });
  }

  async start(): Promise<void> {
    await this.server.start?.();
  }

  async shutdown(): Promise<void> {
    await this.server.shutdown?.();
  }

  export(batch: Batch): void {
    if (batch.signal !== 'metrics') return;
    if (performance.now() - this.sweptAt > Math.min(SWEEP_EVERY_MS, this.config.metric_expiration)) this.sweep();
    const rejections = new Rejections();
    this.families.add(toFamilies(batch.resources, this.translation, rejections), rejections, performance.now());
    this.outcome.sent += countItems(batch) - rejections.count;
    this.outcome.failed += rejections.count;
    if (rejections.count === 0) return;
    if (this.outcome.lastError === undefined) this.context.logger.warn(`left points out: ${rejections.message}`);
    this.outcome.lastError = rejections.message;
  }

  delivery(): Delivery {
    return { ...this.outcome };
  }

  private sweep(): void {
    this.sweptAt = performance.now();
    this.families.removeOlderThan(this.sweptAt - this.config.metric_expiration);
  }

  private async answer(call: HttpCall): Promise<HttpResponse> {
    if (call.path !== '/metrics') throw new Refused('notFound', 'there is nothing at this path', 'Scrape /metrics.');
    call.expectMethod('GET', 'HEAD');
    this.sweep();
    const { accept, 'accept-encoding': encodings } = call.request.headers;
    const dialect = {
      ...negotiate(accept, this.config.enable_open_metrics),
      withTimestamps: this.config.send_timestamps,
    };
    const { type, body } = writeExposition(this.families.list(), dialect);
    if (!/\bgzip\b(?!\s*;\s*q=0(?!\.0*[1-9]))/i.test(String(encodings))) return { type, body };
    return { type, headers: { 'Content-Encoding': 'gzip' }, body: await promisify(gzip)(body) };
  }
}
