/** Each component's names, signals and keys, and the groups of keys that several share. */
import { z } from 'zod';
import { grpcClientFields } from '../../electron/collector/component/net/grpc/client';
import { httpClientFields } from '../../electron/collector/component/net/http/client';
import { grpcServerFields, httpServerFields } from '../../electron/collector/component/net/server-config';
import { clientTlsConfig, serverTlsConfig } from '../../electron/collector/component/net/tls';
import { sendingFields } from '../../electron/collector/component/sending/config';
import { KINDS } from '../../electron/collector/config/document';
import type { Kind } from '../../electron/collector/config/document';
import { REGISTRIES } from '../../electron/collector/config/registries';
import type { DefinitionOf } from '../../electron/collector/config/registries';
import { code, codes, paragraphs, table } from './markdown';
import type { Parts } from './markdown';
import { keysOf } from './schema-keys';
import type { Key } from './schema-keys';

export interface Component {
  kind: Kind;
  definition: DefinitionOf<Kind>;
  otherNames: string[];
}

export async function listComponents(): Promise<Component[]> {
  const components: Component[] = [];
  for (const kind of KINDS) {
    for (const [name, load] of Object.entries<() => Promise<DefinitionOf<Kind>>>(REGISTRIES[kind])) {
      const definition = await load();
      let component = components.find((each) => each.definition === definition);
      if (!component) components.push((component = { kind, definition, otherNames: [] }));
      if (name !== definition.type) component.otherNames.push(name);
    }
  }
  return components;
}

const withoutEndpoint = (fields: z.ZodRawShape): Key[] =>
  keysOf(z.object(fields)).filter(({ name }) => name !== 'endpoint');

/** By their heading in shared-settings.md. */
const SHARED: Record<string, Key[]> = {
  'HTTP server': withoutEndpoint(httpServerFields('localhost:0')),
  'gRPC server': withoutEndpoint(grpcServerFields('localhost:0')),
  'Server TLS': keysOf(serverTlsConfig),
  'HTTP client': withoutEndpoint(httpClientFields),
  'gRPC client': withoutEndpoint(grpcClientFields),
  'Client TLS': keysOf(clientTlsConfig),
  'Sending queue': keysOf(sendingFields.sending_queue),
  Retries: keysOf(sendingFields.retry_on_failure),
};

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Takes out the keys of a shared group. One that the component changes stays. */
function splitShared(keys: Key[]): { own: Key[]; link?: string } {
  const holds = (group: Key[]): boolean =>
    group.every(({ name, hasNoEffect }) => keys.some((key) => key.name === name && key.hasNoEffect === hasNoEffect));
  const [title, shared] = Object.entries(SHARED).find(([, group]) => holds(group)) ?? [];
  if (!title || !shared) return { own: keys };
  return {
    own: keys.filter((key) => !shared.some((each) => isSame(each, key))),
    link: `[${title}](shared-settings.md#${title.toLowerCase().replace(' ', '-')})`,
  };
}

/** By the section that they are in, so that a long path is written once. */
function describeIgnored(paths: string[]): string {
  const sections = new Map<string, string[]>();
  for (const path of paths) {
    const [, section = '', name = path] = /^(.*)::(.*)$/.exec(path) ?? [];
    sections.set(section, [...(sections.get(section) ?? []), name]);
  }
  if (sections.size === 1) return `No effect: ${codes(paths)}.`;
  const lines = [...sections]
    .sort(([a], [b]) => a.localeCompare(b, 'en'))
    .map(([section, names]) => `- ${section && `Under ${code(section)}: `}${codes(names)}`);
  return paragraphs('No effect:', lines.join('\n'));
}

/** A scraper's `metrics`, where each key is a metric to switch on or off. */
const isListOfSwitches = ({ name, keys }: Key): boolean =>
  name === 'metrics' && keys.length > 0 && keys.every((each) => each.keys[0]?.name === 'enabled');

function keyTable(keys: Key[]): string {
  const rows: string[][] = [];
  const ignored: string[] = [];
  function add(siblings: Key[], prefix: string): void {
    for (const key of siblings) {
      const path = prefix + key.name;
      if (key.hasNoEffect) {
        ignored.push(path);
        continue;
      }
      if (isListOfSwitches(key)) {
        const names = (hasNoEffect: boolean): string[] =>
          key.keys.filter((each) => each.hasNoEffect === hasNoEffect).map(({ name }) => name);
        rows.push([code(`${path}::NAME::enabled`), 'boolean', '', codes(names(false))]);
        ignored.push(...names(true).map((name) => `${path}::${name}`));
        continue;
      }
      const twin = key.keys.length > 1 ? siblings.find((each) => isSame(each.keys, key.keys)) : undefined;
      if (twin && twin !== key) {
        rows.push([code(path), key.type, key.fallback, key.note || `The same keys as ${code(twin.name)}`]);
        continue;
      }
      const { own, link } = splitShared(key.keys);
      // The paths of a plain section's keys show that it is there.
      const isImplied = key.type === 'section' && own.some((each) => !each.hasNoEffect) && !link && !key.note;
      if (!isImplied) rows.push([code(path), link ?? key.type, key.fallback, key.note]);
      add(own, `${path}${key.isList ? '[]' : ''}::`);
    }
  }
  add(keys, '');
  return paragraphs(table(['Key', 'Type', 'Default', 'Notes'], rows), ignored.length > 0 && describeIgnored(ignored));
}

function signalsOf({ definition }: Component): string {
  if ('signals' in definition) return definition.signals.join(', ');
  if (!('joins' in definition)) return '';
  return Object.entries(definition.joins)
    .map(([from, to]) => `${from} to ${to.join(' or ')}`)
    .join(', ');
}

function describeComponent(component: Component): string {
  const { own, link } = splitShared(keysOf(component.definition.config));
  const signals = signalsOf(component);
  const facts = [
    signals && `Signals: ${signals}.`,
    component.otherNames.length > 0 && `Also named ${codes(component.otherNames)}.`,
    link && `It takes the ${link} keys too.`,
  ];
  return paragraphs(facts.filter(Boolean).join(' '), keyTable(own));
}

function indexRow(component: Component): string[] {
  const { kind, definition, otherNames } = component;
  const link = `[${code(definition.type)}](${kind}.md#${definition.type})`;
  return [link, kind.slice(0, -1), signalsOf(component), codes(otherNames)];
}

export async function componentParts(): Promise<Parts> {
  const components = await listComponents();
  return Object.fromEntries([
    ['components', table(['Component', 'Kind', 'Signals', 'Also named'], components.map(indexRow))],
    ...components.map((each) => [`${each.kind}/${each.definition.type}`, describeComponent(each)] as const),
    ...Object.entries(SHARED).map(([title, keys]) => [title, keyTable(keys)] as const),
  ]);
}
