import { KINDS } from './document';
import type { Kind } from './document';
import { loadDefinition, REGISTRIES } from './registries';
import type { DefinitionOf } from './registries';
import { SCHEMES } from './resolve/providers';

/** For a connector, pairs such as `traces-to-metrics`. */
export function signalsOf(definition: DefinitionOf<Kind> | undefined): readonly string[] | undefined {
  if (definition && 'signals' in definition) return definition.signals;
  if (!definition || !('joins' in definition)) return undefined;
  return Object.entries(definition.joins).flatMap(([from, to]) => to.map((each) => `${from}-to-${each}`));
}

async function describe(kind: Kind, name: string): Promise<{ name: string; signals?: readonly string[] }> {
  const signals = signalsOf(await loadDefinition(kind, name));
  return signals ? { name, signals } : { name };
}

/** Every type that a config can name, under each of its spellings, and the schemes that a URI can have. */
export async function catalogue(): Promise<Record<string, object[]>> {
  const listed: Record<string, object[]> = {};
  for (const kind of KINDS) {
    const names = Object.keys(REGISTRIES[kind]).sort();
    listed[kind] = await Promise.all(names.map((name) => describe(kind, name)));
  }
  return { ...listed, providers: SCHEMES.map((scheme) => ({ scheme })) };
}
