/** The keys of a zod schema, with their types and defaults. */
import { z } from 'zod';
import {
  coreOf,
  descriptionOf,
  fallbackOf,
  hasNoEffect,
  optionsOf,
  typeOf,
  warningNote,
  type Schema,
} from '../../electron/collector/config/section/schema-facts';
import { code, sentence } from './markdown';

export interface Key {
  name: string;
  type: string;
  /** The default as it would be written, `required`, or nothing. */
  fallback: string;
  note: string;
  /** Accepted with a warning, whatever its value. */
  hasNoEffect: boolean;
  /** Those of its section, or of each section in its list. */
  keys: Key[];
  isList: boolean;
}

/** The keys of every variant, each once. One that only some variants take says which. */
function variantKeys(union: z.ZodUnion): Key[] {
  const tag = 'discriminator' in union.def ? String(union.def.discriminator) : undefined;
  // A variant that is only accepted with a warning takes any keys.
  const isSupported = (option: Schema): boolean =>
    !(option instanceof z.ZodObject && option.def.catchall instanceof z.ZodUnknown);
  const variants = optionsOf(union)
    .filter(isSupported)
    .map(keysOf)
    .filter((keys) => keys.length > 0);
  const tagsOf = (some: Key[][]): string =>
    some.map((keys) => keys.find(({ name }) => name === tag)?.type ?? '').join(', ');
  const distinct = new Map(variants.flat().map((key) => [key.name === tag ? tag : JSON.stringify(key), key]));
  return [...distinct].map(([identity, key]) => {
    if (key.name === tag) return { ...key, type: tagsOf(variants) };
    const takers = variants.filter((keys) => keys.some((each) => JSON.stringify(each) === identity));
    const isObvious = !tag || takers.length === variants.length || tagsOf(takers) === code(key.name);
    return isObvious ? key : { ...key, note: `For ${tagsOf(takers)}` };
  });
}

export function keysOf(schema: Schema): Key[] {
  const core = coreOf(schema);
  if (core instanceof z.ZodArray) return keysOf(core.element);
  if (core instanceof z.ZodUnion) return variantKeys(core);
  if (core instanceof z.ZodRecord) return [keyOf('NAME', core.valueType)].filter(({ keys }) => keys.length > 0);
  if (!(core instanceof z.ZodObject)) return [];
  return Object.entries<Schema>(core.shape).map(([name, field]) => keyOf(name, field));
}

function keyOf(name: string, schema: Schema): Key {
  const type = typeOf(schema);
  return {
    name,
    type,
    fallback: name === 'NAME' ? '' : fallbackOf(schema, type),
    note: descriptionOf(schema) === type ? '' : sentence(descriptionOf(schema) ?? warningNote(schema)),
    hasNoEffect: hasNoEffect(schema),
    keys: keysOf(schema),
    isList: type.includes('list of'),
  };
}
