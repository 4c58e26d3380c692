import type { Kind } from '../document';
import { valueAt } from '../plain';

const RETIRED_EXPORTERS = ['jaeger', 'jaeger_thrift', 'opencensus'];

/** For a component that the Collector has removed: that it has, and what to write in its place. */
export function retirementOf(kind: Kind, type: string, section: unknown): string | undefined {
  if (kind !== 'exporters' || !RETIRED_EXPORTERS.includes(type)) return undefined;
  const endpoint = valueAt(section, ['endpoint']);
  const written = typeof endpoint === 'string' ? endpoint : '';
  const [, scheme, host = 'localhost'] =
    /^(?:(\w+):\/\/+)?(?:[^/]*@)?(\[[\da-f:]+\]|[\w.-]+)(?::\d+)?(?:\/|$)/i.exec(written) ?? [];
  const isPlain =
    scheme === 'http' || [['tls', 'insecure'], ['insecure']].some((path) => valueAt(section, path) === true);
  const equivalent = `otlp/${type}: {endpoint: "${host}:4317"${isPlain ? ', tls: {insecure: true}' : ''}}`;
  return `the ${type} exporter is retired; send OTLP to the same backend with ${equivalent}`;
}
