/** Where to send the tracing protocols that reach an OTLP port by mistake. */
import { Refused } from '../../component/net/refused';

export const USE_ZIPKIN_RECEIVER =
  'Add the zipkin receiver to a traces pipeline, and send to its port (9411 by default). Or use an OTLP exporter.';

const useJaegerReceiver = (protocol: string, port: number): string =>
  `Add the jaeger receiver with protocols::${protocol} to a traces pipeline, and send to its port (${port} by default). ` +
  'Or use an OTLP exporter.';

export const JAEGER_GRPC_PATH = '/jaeger.api_v2.CollectorService/PostSpans';

export const jaegerOverGrpc = (): Refused =>
  new Refused('notFound', 'Jaeger spans were sent to an OTLP port', useJaegerReceiver('grpc', 14250));

export function otherProtocolAt(path: string): Refused | undefined {
  const cause = (protocol: string): string => `the path ${path} is ${protocol}'s, and this port takes OTLP`;
  if (/\/api\/v[12]\/spans\/?$/.test(path)) return new Refused('notFound', cause('Zipkin'), USE_ZIPKIN_RECEIVER);
  if (!/\/api\/traces\/?$/.test(path)) return undefined;
  return new Refused('notFound', cause('Jaeger'), useJaegerReceiver('thrift_http', 14268));
}
