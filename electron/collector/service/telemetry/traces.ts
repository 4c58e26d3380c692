import { AsyncLocalStorage } from 'node:async_hooks';
import { ROOT_CONTEXT, SpanStatusCode, trace, TraceFlags, type Span, type Tracer } from '@opentelemetry/api';
import { ProtobufTraceSerializer } from '@opentelemetry/otlp-transformer';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { BatchSpanProcessor, ParentBasedSampler, SimpleSpanProcessor } from '@opentelemetry/sdk-trace';
import { TraceIdRatioBasedSampler, TracerProvider, type SpanProcessor } from '@opentelemetry/sdk-trace';
import { countItems } from '../../../otlp/batch';
import { messageOf } from '../../../shared/errors';
import type { Operation } from '../../component/probes';
import { isOwnTelemetry, OWN_SCOPE } from '../../component/telemetry/identity';
import { ITEMS, spanNameOf } from '../../component/telemetry/naming';
import type { TelemetryConfig } from '../../config/telemetry/config';
import type { Setting } from '../../config/telemetry/setting';
import { startSender } from './sender';

/** A span for each request that a receiver hands in, with one under it for each processor and exporter. */
export async function startTraces(config: TelemetryConfig['traces'], setting: Setting): Promise<void> {
  const { collector, parts, resource } = setting;
  const spanProcessors: SpanProcessor[] = [];
  for (const { otlp, batching } of config.processors) {
    const exporter = await startSender('traces', ProtobufTraceSerializer, otlp, setting);
    spanProcessors.push(
      batching ? new BatchSpanProcessor({ ...batching, exporter }) : new SimpleSpanProcessor({ exporter }),
    );
  }
  const sampler = new ParentBasedSampler({ root: new TraceIdRatioBasedSampler(config.ratio) });
  const provider = new TracerProvider({ resource: resourceFromAttributes(resource), sampler, spanProcessors });
  parts.defer(() => provider.shutdown());
  const tracer = provider.getTracer(OWN_SCOPE);

  const request = new AsyncLocalStorage<Span | undefined>();
  parts.defer(() => request.disable());
  parts.defer(
    collector.probes.intercept((operation, work) => {
      // Neither the collector's own telemetry is traced, nor what a connector makes of it.
      if (isOwnTelemetry(operation.batch)) return request.run(undefined, work);
      const parent = operation.kind === 'receiver' ? undefined : request.getStore();
      if (operation.kind !== 'receiver' && !isSampled(parent)) return work();
      const span = startSpan(tracer, operation, parent);
      return endAfter(span, operation, parent ? work : () => request.run(span, work));
    }),
  );
}

function isSampled(span: Span | undefined): boolean {
  return Boolean((span?.spanContext().traceFlags ?? 0) & TraceFlags.SAMPLED);
}

/** What a processor held back moves on after its request has ended, in the trace of the request that set it off. */
function startSpan(tracer: Tracer, operation: Operation, parent: Span | undefined): Span {
  const { kind, id, pipeline, batch } = operation;
  const attributes = { [kind]: id, data_type: batch.signal, ...(pipeline && { 'otelcol.pipeline.id': pipeline }) };
  return tracer.startSpan(
    spanNameOf(operation),
    { attributes },
    parent ? trace.setSpan(ROOT_CONTEXT, parent) : ROOT_CONTEXT,
  );
}

async function endAfter<T>(span: Span, { kind, batch }: Operation, work: () => T | Promise<T>): Promise<T> {
  const items = countItems(batch);
  const { name } = ITEMS[batch.signal];
  const [good, bad] = kind === 'exporter' ? ['items.sent', 'items.failed'] : [`accepted_${name}`, `refused_${name}`];
  try {
    const result = await work();
    span.setAttributes({ [good]: items, [bad]: 0 });
    return result;
  } catch (error) {
    span
      .setAttributes({ [good]: 0, [bad]: items })
      .setStatus({ code: SpanStatusCode.ERROR, message: messageOf(error) });
    throw error;
  } finally {
    span.end();
  }
}
