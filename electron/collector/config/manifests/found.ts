/** A Collector config inside another document, and how one is told from its neighbours. */
import { KINDS } from '../document';
import type { Budget } from '../resolve/budget';
import { readYaml } from '../resolve/yaml';
import type { YamlReading } from '../resolve/yaml';
import { entriesOf, nodeAt } from '../tree';
import type { ConfigNode } from '../tree';

export interface FoundConfig extends YamlReading {
  /** Such as `ConfigMap/otel-agent/relay`. */
  name: string;
  namespace?: string;
  line?: number;
}

const TOP_LEVEL_KEYS: string[] = [...KINDS, 'service', 'templates', 'spanlight'];

export function textAt(node: ConfigNode, path: string[]): string | undefined {
  const value = nodeAt(node, path)?.value;
  return typeof value === 'object' || value === undefined ? undefined : String(value);
}

export const isMapAt = (node: ConfigNode, path: string[]): boolean => nodeAt(node, path)?.value instanceof Map;

/** Alertmanager has `receivers` too, as a list, and Fluent Bit has a `service`. */
export function looksLikeConfig(node: ConfigNode): boolean {
  if (nodeAt(node, ['service', 'pipelines'])) return true;
  const keys = [...entriesOf(node).keys()].map((key) => key.split('::')[0] ?? '');
  const sections = KINDS.filter((kind) => isMapAt(node, [kind]));
  return sections.length > 1 || (sections.length === 1 && keys.every((key) => TOP_LEVEL_KEYS.includes(key)));
}

/** A config that is written as a map, or as YAML in a string. Its places are those in the outer file. */
export function readEmbedded(holder: ConfigNode, budget: Budget): YamlReading {
  const { value, origin, placeWithin = () => origin } = holder;
  if (typeof value === 'string') return readYaml(value, placeWithin, budget);
  return { node: holder, errors: [], warnings: [] };
}

/** Nothing, if the string is some other file. One that is broken counts when it names a config's sections. */
export function configInString(holder: ConfigNode, budget: Budget): YamlReading | undefined {
  const { value } = holder;
  if (typeof value !== 'string') return undefined;
  const mentioned = [...KINDS, 'pipelines'].filter((key) => new RegExp(`\\b${key}["']?\\s*:`).test(value));
  if (mentioned.length === 0) return undefined;
  const reading = readEmbedded(holder, budget);
  const isBroken = reading.errors.length > 0 && reading.node.value === null;
  return (isBroken ? mentioned.length > 1 : looksLikeConfig(reading.node)) ? reading : undefined;
}
