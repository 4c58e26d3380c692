/** Compose prints the output of all its containers as one, with a container's name before each line. */
import { resolve } from 'node:path';
import { z } from 'zod';
import type { LineSplitter } from './capture';
import { programName, startOf } from './programs';
import type { CommandLine } from './programs';

const DEFAULT_FILES = ['compose', 'docker-compose'].flatMap((name) =>
  ['.yaml', '.yml', '.override.yaml', '.override.yml'].map((ending) => name + ending),
);
/** Padded to the longest name. An arrow marks the output of a lifecycle hook. */
const PREFIX = /^([a-z\d][\w.-]*)(?: ->)? +\|(?: |$)/i;
const STATUS = /^([a-z\d][\w.-]*) (?:exited with code \d+|has been recreated)/i;
const TIMESTAMP = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)\.(\d{9})(Z|[+-]\d\d:\d\d)(?: |$)/;
/** `web-1`, or `web_1` in Compose 1, some releases of which add a random part. */
const REPLICA = /(?:-\d+|_\d+(?:_[\da-f]{12})?)$/;

const ComposeFile = z.object({
  services: z.record(
    z.string(),
    z.object({
      container_name: z.string().optional(),
      environment: z.union([z.array(z.string()), z.record(z.string(), z.unknown())]).nullish(),
    }),
  ),
});

const isCompose = ({ name, args }: CommandLine): boolean =>
  /^(?:docker|podman)-compose$/.test(programName(name)) ||
  (/^(?:docker|podman|nerdctl)$/.test(programName(name)) && args.includes('compose'));

function filesOf({ args, cwd, env }: CommandLine): string[] {
  // After `logs`, -f means --follow.
  const flags = args.includes('logs') ? args.slice(0, args.indexOf('logs')) : args;
  const given = flags.flatMap((arg, at) =>
    /^(?:-f|--file)$/.test(arg) ? (flags[at + 1] ?? []) : (/^--file=(.+)/.exec(arg)?.[1] ?? []),
  );
  const listed = env.COMPOSE_FILE?.split(process.platform === 'win32' ? ';' : ':') ?? DEFAULT_FILES;
  return (given.length > 0 ? given : listed).map((file) => resolve(cwd, file));
}

/** What the lines don't tell: whose a `container_name` is, and what a service's SDK calls it. */
async function namesIn(files: string[]): Promise<Record<'containers' | 'sdkNames', Map<string, string>>> {
  const { parse } = await import('yaml');
  const names = { containers: new Map<string, string>(), sdkNames: new Map<string, string>() };
  for (const text of files.map(startOf)) {
    try {
      const { services } = ComposeFile.parse(parse(text, { merge: true, logLevel: 'error' }));
      for (const [service, { container_name: container, environment }] of Object.entries(services)) {
        if (container) names.containers.set(container, service);
        const sdkName = Array.isArray(environment)
          ? environment.map((entry) => /^OTEL_SERVICE_NAME=(.+)/.exec(entry)?.[1]).find(Boolean)
          : environment?.OTEL_SERVICE_NAME;
        if (typeof sdkName === 'string' && /^[^$]+$/.test(sdkName)) names.sdkNames.set(service, sdkName);
      }
    } catch {
      // Compose reports a faulty file itself, and without one the prefixes still name the services.
    }
  }
  return names;
}

function withoutTimestamp(text: string): { text: string; time?: bigint } {
  const [whole = '', seconds = '', nanos = '', zone = ''] = TIMESTAMP.exec(text) ?? [];
  const ms = Date.parse(seconds + zone);
  return ms > 0 ? { text: text.slice(whole.length), time: BigInt(ms) * 1_000_000n + BigInt(nanos) } : { text };
}

/** Nothing, unless one of the programs is Compose: other programs print tables that look the same. */
export async function composeSplitter(programs: CommandLine[]): Promise<LineSplitter | undefined> {
  // What `run` and `exec` print has no prefixes.
  const commands = programs
    .filter(isCompose)
    .filter(({ args }) => args.some((arg) => /^(?:up|logs|watch)$/.test(arg)) && !args.includes('--no-log-prefix'));
  if (commands.length === 0) return undefined;
  const { containers, sdkNames } = await namesIn(commands.flatMap(filesOf));
  const hasTimestamps = commands.some(
    ({ args }) => args.includes('--timestamps') || (args.includes('logs') && args.some((arg) => /^-f?tf?$/.test(arg))),
  );
  const resources = new Map<string, Record<string, string>>();

  function resourceOf(container: string): Record<string, string> {
    const service = containers.get(container) ?? container.replace(REPLICA, '');
    const resource = { 'service.name': sdkNames.get(service) ?? service, 'service.instance.id': container };
    return resources.get(container) ?? (resources.set(container, resource), resource);
  }

  return (line) => {
    const [prefix = '', container] = PREFIX.exec(line) ?? [];
    if (container !== undefined) {
      const text = line.slice(prefix.length);
      return { resource: resourceOf(container), ...(hasTimestamps ? withoutTimestamp(text) : { text }) };
    }
    const subject = STATUS.exec(line)?.[1];
    if (subject === undefined) return { text: line };
    // Compose 1 puts the project's name before the container's here.
    const known = [...resources.keys()].find((name) => subject.endsWith(`_${name}`));
    return { resource: resourceOf(resources.has(subject) ? subject : (known ?? subject)), text: line };
  };
}
