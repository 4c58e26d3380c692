/** The lines of a Compose file that let a service reach this machine, for each way of running containers. */

export interface ContainerEngine {
  value: string;
  label: string;
  /** What a container calls this machine. */
  host: string;
  /** More keys of the service. */
  lines: string[];
  /** Its containers come in over a bridge. The others' connections arrive on loopback. */
  usesBridge: boolean;
  note: string;
}

const DOCKER_ENGINE: ContainerEngine = {
  value: 'docker',
  label: 'Docker Engine',
  host: 'host.docker.internal',
  lines: ['extra_hosts:', '  - host.docker.internal:host-gateway'],
  usesBridge: true,
  note: 'A firewall such as ufw must let the bridges reach this port.',
};
const DOCKER_DESKTOP: ContainerEngine = {
  value: 'desktop',
  label: 'Docker Desktop',
  host: 'host.docker.internal',
  lines: [],
  usesBridge: false,
  note: "Docker Desktop passes this name on to this machine's loopback.",
};
const PODMAN: ContainerEngine = {
  value: 'podman',
  label: 'Podman',
  host: 'host.containers.internal',
  lines: [],
  usesBridge: true,
  note: 'For Podman run as root.',
};
const ROOTLESS_PODMAN: ContainerEngine = {
  value: 'rootless',
  label: 'Rootless Podman',
  host: 'localhost',
  lines: ['network_mode: host'],
  usesBridge: false,
  note: "Its networks are hidden from this machine, so the service shares this machine's, and can't reach others by name.",
};
const PODMAN_MACHINE: ContainerEngine = {
  ...PODMAN,
  usesBridge: false,
  note: "Podman's machine passes this name on to this machine's loopback.",
};

/** Those that the system can have, the likeliest first. */
export function enginesFor(platform: string, bridges: { name: string }[]): [ContainerEngine, ...ContainerEngine[]] {
  if (platform !== 'linux') return [DOCKER_DESKTOP, PODMAN_MACHINE];
  const isPodman = bridges.length > 0 && bridges.every(({ name }) => name.includes('podman'));
  return isPodman
    ? [PODMAN, ROOTLESS_PODMAN, DOCKER_ENGINE, DOCKER_DESKTOP]
    : [DOCKER_ENGINE, DOCKER_DESKTOP, PODMAN, ROOTLESS_PODMAN];
}

export function composeLines(
  engine: ContainerEngine,
  endpoint: { protocol: string; port: number; tls: boolean },
): string {
  const service = [
    'environment:',
    `  OTEL_EXPORTER_OTLP_ENDPOINT: ${endpoint.tls ? 'https' : 'http'}://${engine.host}:${endpoint.port}`,
    `  OTEL_EXPORTER_OTLP_PROTOCOL: ${endpoint.protocol === 'grpc' ? 'grpc' : 'http/protobuf'}`,
    '  OTEL_SERVICE_NAME: my-service',
    ...engine.lines,
  ];
  return ['services:', '  my-service:', ...service.map((line) => `    ${line}`)].join('\n');
}
