import { ProtobufMetricsSerializer } from '@opentelemetry/otlp-transformer';
import { MetricReader } from '@opentelemetry/sdk-metrics';
import { z } from 'zod';
import { negotiate, writeExposition } from '../../../../formats/prometheus/exposition';
import { toFamilies, type Translation } from '../../../../formats/prometheus/families';
import { FamilySet } from '../../../../formats/prometheus/family-set';
import { Rejections } from '../../../../formats/prometheus/samples';
import { decodeProtobuf } from '../../../../otlp/protobuf/codec';
import type { Lifecycle, ListeningContext } from '../../../component/contract';
import type { HttpResponse, HttpCall } from '../../../component/net/http/service';
import { Refused } from '../../../component/net/refused';
import { httpServer } from '../../../component/net/server';
import { httpServerFields } from '../../../component/net/server-config';
import type { PullConfig } from '../../../config/telemetry/config';
import { translationFields, translationOf } from '../../../exporters/prometheus/translation';

const PORT = { protocol: 'prometheus', setting: 'service::telemetry::metrics::readers' };

/** Serves the collector's own metrics for Prometheus to scrape. */
export class PullReader extends MetricReader {
  private readonly translation: Translation;

  constructor(private readonly config: PullConfig) {
    super();
    const promotion = { resource_constant_labels: config.with_resource_constant_labels };
    this.translation = {
      ...translationOf(z.object(translationFields).parse(promotion)),
      withoutJob: true,
      withoutScopeInfo: config.without_scope_info,
      withoutTypeSuffix: config.without_type_suffix,
      withoutUnits: config.without_units,
    };
  }

  server(context: ListeningContext): Lifecycle {
    const { host, port, isDefault } = this.config;
    const endpoint = { host: host.replace(/^\[|\]$/g, ''), port };
    const config = { ...z.object(httpServerFields('localhost:0')).parse({}), endpoint };
    const listen: ListeningContext['listen'] = async (spec) => {
      const opened = await context.listen(spec, isDefault);
      if (isDefault && opened.failure)
        context.logger.warn(`The collector's own metrics are not served. ${opened.failure.message}`);
      return opened;
    };
    return httpServer({ ...context, listen }, { config, handle: (call) => this.answer(call) }, PORT);
  }

  protected onShutdown(): Promise<void> {
    return Promise.resolve();
  }

  protected onForceFlush(): Promise<void> {
    return Promise.resolve();
  }

  private async answer(call: HttpCall): Promise<HttpResponse> {
    if (call.path !== '/metrics')
      throw new Refused('notFound', 'the collector serves its metrics at one path', 'Scrape /metrics.');
    call.expectMethod('GET', 'HEAD');
    const request = ProtobufMetricsSerializer.serializeRequest((await this.collect()).resourceMetrics);
    const batch = decodeProtobuf('metrics', request ?? new Uint8Array());
    const families = new FamilySet();
    if (batch.signal === 'metrics') families.add(toFamilies(batch.resources, this.translation), new Rejections());
    // OpenMetrics has no counter without `_total`.
    return writeExposition(families.list(), negotiate(call.request.headers.accept, !this.config.without_type_suffix));
  }
}
