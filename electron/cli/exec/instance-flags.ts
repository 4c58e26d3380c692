/** The engine's flags take effect when it starts, and `exec` may find one that has started already. */
import { LOOPBACKS, plainHost } from '../../collector/component/endpoints/addresses';
import type { EndpointView } from '../../features/pipeline/contract';
import type { EngineFlags } from '../flags/engine-flags';

/** `uiPort` is absent unless the user gave it. */
export type InstanceFlags = Omit<EngineFlags, 'uiPort'> & { uiPort?: number };

/** These decide where data goes and what is taken out of it, so the command must not run without them. */
export function refuseConfigFlags({
  rehearse,
  config,
  set,
  featureGates,
  collectorVersion,
  dataDir,
}: InstanceFlags): void {
  const given = Object.entries({
    rehearse,
    config: config.length,
    set,
    'feature-gates': featureGates,
    'collector-version': collectorVersion,
  })
    .filter(([, value]) => value)
    .map(([name]) => `--${name}`);
  if (given.length === 0) return;
  throw new Error(
    `${new Intl.ListFormat('en').format(given)} can't be applied: Spanlight is already running on ${dataDir}, and ` +
      "would handle the command's telemetry by its own config, exporters included. The command was not run.\n" +
      'Stop that Spanlight, or give this run another --data-dir.',
  );
}

/** As the user wrote them. Port 0 asks for no port in particular. */
export function unmetAddressFlags(flags: InstanceFlags, uiOrigin: string, endpoints: EndpointView[]): string[] {
  const otlp = endpoints.filter(({ component }) => /^otlp(\/|$)/.test(component));
  const portsOf = (wanted: string): number[] =>
    otlp.filter(({ protocol }) => protocol === wanted).map(({ port }) => port);
  const ports: [string, number | undefined, number[]][] = [
    ['ui', flags.uiPort, [Number(new URL(uiOrigin).port || 80)]],
    ['grpc', flags.grpcPort, portsOf('grpc')],
    ['http', flags.httpPort, portsOf('http')],
  ];
  const unmet = ports.flatMap(([name, port, open]) => (port && !open.includes(port) ? [`--${name}-port ${port}`] : []));
  const listened = otlp.flatMap(({ host, otherHosts = [] }) => [host, ...otherHosts]).map(plainHost);
  if (listened.includes('localhost')) listened.push(...LOOPBACKS);
  const hosts = [flags.host ?? []].flat().filter((host) => !listened.includes(plainHost(host)));
  return [...unmet, ...hosts.map((host) => `--host ${host}`)];
}
