/** An exporter that sends to one of the collector's own receivers would pass each batch round for ever. */
import { OTLP_DEFAULT_PORTS } from '../../otlp/ports';
import { isLoopback, reaches } from '../component/endpoints/addresses';
import { findBridges } from '../component/endpoints/bridges';
import { isConfigMap } from '../component/schema/config-map';
import type { Address } from '../component/schema/schemas';
import type { Configured, PipelineConfig } from './model';
import { valueAt } from './plain';
import type { ConfigPath, Findings } from './problems';

/** Where a receiver that is running listens, if it would go on doing so. Its port may have been 0, or been moved. */
export type AddressesInUse = (receiver: Configured<unknown>) => Address[] | undefined;

interface Destination extends Address {
  pipeline: PipelineConfig;
  exporter: string;
  path: ConfigPath;
}

/** Of a URL, or of a gRPC target such as `dns:///localhost:4317`. */
function addressOf(endpoint: string): Address | undefined {
  const url = /^https?:\/\//i.test(endpoint) ? endpoint : `http://${endpoint.replace(/^(?:dns|passthrough):\/+/i, '')}`;
  if (!URL.canParse(url)) return undefined;
  const { hostname, port, protocol } = new URL(url);
  return { host: hostname, port: Number(port || (protocol === 'https:' ? 443 : 80)) };
}

/** An exporter that listens has its endpoint as an Address, so only text is a destination. */
function destinationsOf(pipelines: PipelineConfig[]): Destination[] {
  return pipelines.flatMap((pipeline) =>
    pipeline.exporters.flatMap(({ id, config }) => {
      for (const path of [[`${pipeline.signal}_endpoint`], ['http', 'endpoint'], ['endpoint']]) {
        const endpoint = valueAt(config, path);
        const address = typeof endpoint === 'string' && addressOf(endpoint);
        if (address) return [{ ...address, pipeline, exporter: id, path: ['exporters', id, ...path] }];
      }
      return backendsOf(config).map((address) => ({
        ...address,
        pipeline,
        exporter: id,
        path: ['exporters', id, 'resolver'],
      }));
    }),
  );
}

/** Those of a load balancer. */
function backendsOf(config: unknown): Address[] {
  const listed = valueAt(config, ['resolver', 'static', 'hostnames']);
  const named = ['hostname', 'port'].map((key) => valueAt(config, ['resolver', 'dns', key])).filter(Boolean);
  const backends = Array.isArray(listed) ? listed.map(String) : named.length > 0 ? [named.join(':')] : [];
  return backends.flatMap((text) => addressOf(/:\d+$/.test(text) ? text : `${text}:${OTLP_DEFAULT_PORTS.grpc}`) ?? []);
}

/** The TCP addresses in a receiver's parsed config. */
export function listenersOf({ config, moreHosts = [] }: Configured<unknown>): Address[] {
  const protocols = valueAt(config, ['protocols']);
  const sections = isConfigMap(protocols) ? Object.entries(protocols) : Object.entries({ config });
  return sections.flatMap(([name, section]) => {
    const [host, port] = ['host', 'port'].map((key) => valueAt(section, ['endpoint', key]));
    const isUdp = /^thrift_(?:compact|binary)$/.test(name) || /^udp/.test(String(valueAt(section, ['transport'])));
    if (isUdp || typeof host !== 'string' || typeof port !== 'number') return [];
    return [host, ...moreHosts].map((each) => ({ host: each, port }));
  });
}

interface SelfExport extends Destination {
  receiver: string;
  isDirect: boolean;
}

function findSelfExports(pipelines: PipelineConfig[], inUse?: AddressesInUse): SelfExport[] {
  const listeners = [...new Set(pipelines.flatMap(({ receivers }) => receivers))].flatMap((receiver) =>
    (inUse?.(receiver) ?? listenersOf(receiver)).map((address) => ({ ...address, receiver: receiver.id })),
  );
  return destinationsOf(pipelines).flatMap((destination) => {
    const { host, port } = destination;
    const rivals = listeners.filter((each) => each.port === port);
    if (rivals.length === 0) return [];
    const bridges = isLoopback(host) ? [] : findBridges().map(({ address }) => address);
    const direct = rivals.find((listener) => reaches(destination, listener, bridges));
    // One switch puts every receiver on the bridges, with no change to the config.
    const own = direct ?? (bridges.some((ip) => reaches(destination, { host: ip, port })) ? rivals[0] : undefined);
    return own ? [{ ...destination, receiver: own.receiver, isDirect: direct !== undefined }] : [];
  });
}

/** Whether all the receiver's pipelines end elsewhere, so that nothing can go round. `back` is what doesn't. */
function passesOnce(
  pipelines: PipelineConfig[],
  { pipeline }: Destination,
  receiver: string,
  back: Destination[],
): boolean {
  const fed = pipelines.filter(
    ({ signal, receivers }) => signal === pipeline.signal && receivers.some(({ id }) => id === receiver),
  );
  return (
    fed.length > 0 &&
    fed.every((each) => each.toConnectors.length === 0 && !back.some((other) => other.pipeline === each))
  );
}

export function selfExports(pipelines: PipelineConfig[], inUse?: AddressesInUse): Findings {
  const found = findSelfExports(pipelines, inUse);
  const problems: Findings = { errors: [], warnings: [] };
  for (const each of found) {
    const { host, port, path, receiver, isDirect } = each;
    const message =
      `${host}:${port} is Spanlight's own receiver "${receiver}"${isDirect ? '' : ' whenever that listens for containers'}, ` +
      'so what is sent would come back in. ' +
      'Give the backend or the receiver another port, or join two pipelines with the forward connector';
    problems[passesOnce(pipelines, each, receiver, found) ? 'warnings' : 'errors'].push({ path, message });
  }
  return problems;
}

/** For a listener that the config did not foresee: a port that is moved, or a bridge that is new. */
export function objectionToListening(
  pipelines: PipelineConfig[],
  receiver: string,
  address: Address,
): string | undefined {
  const senders = destinationsOf(pipelines).filter((destination) => reaches(destination, address));
  if (senders.length === 0) return undefined;
  const back = [...senders, ...findSelfExports(pipelines)];
  const found = senders.find((each) => !passesOnce(pipelines, each, receiver, back));
  return found && `the exporter "${found.exporter}" sends there, so its data would come back in`;
}
