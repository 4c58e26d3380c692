/** Carries what the SDK exports with the collector's own OTLP exporters, for their TLS, queue and retries. */
import type { ISerializer } from '@opentelemetry/otlp-transformer';
import type { SpanExporter } from '@opentelemetry/sdk-trace';
import type { Signal } from '../../../otlp/model';
import { decodeProtobuf } from '../../../otlp/protobuf/codec';
import { messageOf } from '../../../shared/errors';
import type { ExporterDefinition } from '../../component/contract';
import type { OtlpConfig } from '../../config/telemetry/export-config';
import type { Setting } from '../../config/telemetry/setting';

type OnResult = Parameters<SpanExporter['export']>[1];

/** Fits the SDK's exporter of each signal. */
interface Sender<Data> {
  export(data: Data, onResult: OnResult): void;
  forceFlush(): Promise<void>;
  shutdown(): Promise<void>;
}

const QUEUED_REQUESTS = 100;

export async function startSender<Data>(
  signal: Signal,
  serializer: ISerializer<Data, unknown>,
  otlp: OtlpConfig,
  { context, collector, parts, errors }: Setting,
): Promise<Sender<Data>> {
  const definition: ExporterDefinition =
    otlp.protocol === 'grpc'
      ? (await import('../../exporters/otlp/grpc')).otlpGrpcExporter
      : (await import('../../exporters/otlp/http')).otlpHttpExporter;
  const logger = errors.child({ component: context.id });
  const exporter = definition.create(definition.config.parse(exporterSection(signal, otlp)), {
    ...context,
    logger,
    viewerSink: () => Promise.resolve(),
    showOutput: () => undefined,
  });
  await parts.start(exporter);
  const send = async (data: Data): Promise<void> => {
    // The receivers have closed by the time that the telemetry stops.
    if (otlp.isToItself && collector.phase === 'stopping') return;
    const request = serializer.serializeRequest(data);
    if (request) await exporter.export(decodeProtobuf(signal, request), '');
  };
  return {
    export(data, onResult) {
      // The SDK has nothing to do about a failure, which is logged here.
      void send(data)
        .catch((error: unknown) => logger.error(`Dropped the collector's own ${signal}: ${messageOf(error)}`))
        .then(() => onResult({ code: 0 }));
    },
    forceFlush: () => Promise.resolve(),
    shutdown: () => Promise.resolve(),
  };
}

function exporterSection(signal: Signal, otlp: OtlpConfig): object {
  const { url, protocol, headers, compression, timeout } = otlp;
  const tls = { ca_file: otlp.certificate, cert_file: otlp.client_certificate, key_file: otlp.client_key };
  const shared = { headers, compression, timeout: `${timeout}ms`, sending_queue: { queue_size: QUEUED_REQUESTS } };
  const target = new URL(url);
  if (protocol === 'grpc') {
    const endpoint = `${target.hostname}:${otlp.port}`;
    return { ...shared, endpoint, tls: { ...tls, insecure: target.protocol === 'http:' } };
  }
  const encoding = protocol === 'http/json' ? 'json' : 'proto';
  return { ...shared, tls, encoding, [target.pathname === '/' ? 'endpoint' : `${signal}_endpoint`]: url };
}
