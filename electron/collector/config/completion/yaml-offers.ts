/** Keys, values and ids for a place in a config, from the schemas and from what the text defines. */
import { z } from 'zod';
import { SIGNALS } from '../../../otlp/model';
import { signalsOf } from '../catalogue';
import { KINDS, SINGULAR, typeOf as componentType, type Kind } from '../document';
import { chartDefaults } from '../manifests/helm-chart';
import { loadDefinition, REGISTRIES } from '../registries';
import { descriptionOf, fallbackOf, hasNoEffect, typeOf, warningNote, type Schema } from '../section/schema-facts';
import { entriesOf, nodeAt } from '../tree';
import type { KeySource, Offer } from './offer';
import { childAt, keysIn, type Part } from './outline';
import { formsOf, type Place } from './place';

const LONGEST_TYPE = 40;

const plain = (text: string): string => text.replaceAll('`', '');

function keyOffer(label: string, schema: Schema): Offer {
  const type = plain(typeOf(schema));
  const fallback = plain(fallbackOf(schema, type));
  if (hasNoEffect(schema)) return { label, insert: `${label}: `, detail: 'no effect here', rank: -1 };
  const isRequired = fallback === 'required';
  const shortType = type.length > LONGEST_TYPE ? `${type.slice(0, LONGEST_TYPE)}…` : type;
  const note = plain(descriptionOf(schema) ?? warningNote(schema));
  return {
    label,
    insert: /^(section|map|list of (sections|OTTL))/.test(type) ? `${label}:` : `${label}: `,
    detail: [shortType, isRequired ? fallback : fallback && `default ${fallback}`].filter(Boolean).join(' · '),
    note: note === type ? undefined : note || undefined,
    rank: Number(isRequired),
  };
}

function typeOffers(kind: Kind): Promise<Offer[]> {
  return Promise.all(
    Object.keys(REGISTRIES[kind]).map(async (label) => {
      const definition = await loadDefinition(kind, label);
      const isAlias = definition?.type !== label;
      const detail = isAlias ? `same as ${definition?.type}` : (signalsOf(definition)?.join(', ') ?? SINGULAR[kind]);
      return { label, insert: `${label}:`, detail, rank: -Number(isAlias) };
    }),
  );
}

function valuesOf(form: Schema): unknown[] {
  if (form instanceof z.ZodEnum) return form.options;
  if (form instanceof z.ZodLiteral) return [...form.values];
  return form instanceof z.ZodBoolean ? [true, false] : [];
}

/** A component or pipeline may be there again under another name, so those stay on offer. */
export async function keyOffers({ path, part, entry, schemas }: Place): Promise<Offer[]> {
  const kind = path.length === 1 ? KINDS.find((each) => each === path[0]) : undefined;
  if (kind) return typeOffers(kind);
  if (path.join() === 'service,pipelines')
    return SIGNALS.map((label) => ({ label, insert: `${label}:`, detail: 'pipeline' }));
  const written = keysIn(part).filter((key) => key !== entry?.key);
  const fields = schemas
    .flatMap((schema) => formsOf(schema, part))
    .flatMap((form): [string, Schema][] => {
      if (form instanceof z.ZodRecord) return valuesOf(form.keyType).map((key) => [String(key), form.valueType]);
      return form instanceof z.ZodObject ? Object.entries<Schema>(form.shape) : [];
    })
    .filter(([key]) => !written.includes(key));
  return [...new Set(fields.map(([key]) => key))].map((key) => {
    const variants = [...new Set(fields.flatMap(([name, schema]) => (name === key ? schema : [])))];
    return keyOffer(key, variants.length === 1 && variants[0] ? variants[0] : z.union(variants));
  });
}

/** Helm's values add to the chart's own components. */
function definedIn(root: Part, kind: Kind): string[] {
  const isValues = root.key === 'config' && root.parent?.key !== 'spec' && !root.isBlock;
  const defaults = isValues ? entriesOf(nodeAt(chartDefaults(undefined), [kind])).keys() : [];
  return [...new Set([...keysIn(childAt(root, kind)), ...defaults])];
}

function kindsNamedAt(path: Place['path']): Kind[] {
  const pattern = path.map((key) => (typeof key === 'number' ? '#' : key)).join(' ');
  const slot = /^service pipelines \S+ (receivers|processors|exporters) #$/.exec(pattern)?.[1] as Kind | undefined;
  if (slot) return slot === 'processors' ? [slot] : [slot, 'connectors'];
  if (pattern === 'spanlight switched_off #') return ['processors'];
  return /^service extensions #$| (authenticator|storage)$/.test(pattern) ? ['extensions'] : [];
}

/** In a pipeline, one that takes only other signals is left out. */
async function idOffers({ root, path }: Place, kind: Kind): Promise<Offer[]> {
  const signal = path[1] === 'pipelines' ? SIGNALS.find((each) => each === componentType(String(path[2]))) : undefined;
  const offers: Offer[] = [];
  for (const label of definedIn(root, kind)) {
    const signals = signalsOf(await loadDefinition(kind, componentType(label) ?? ''));
    const fits = (each: string): boolean =>
      path[3] === 'receivers' ? each.endsWith(signal ?? '') : each.startsWith(signal ?? '');
    if (signals?.some(fits) ?? true) offers.push({ label, detail: SINGULAR[kind] });
  }
  return offers;
}

async function attributeOffers({ path }: Place, typed: string, keysOf: KeySource): Promise<Offer[]> {
  const isResource = componentType(String(path[1])) === 'resource' || /resource/.test(String(path.at(-3)));
  const contexts = { traces: 'span', logs: 'log', metrics: 'datapoint' } as const;
  const lists = await Promise.all(
    SIGNALS.map((signal) => {
      const context = isResource ? 'resource' : contexts[signal];
      return keysOf({ signals: [signal], context, map: `${context}.attributes`, typed });
    }),
  );
  return [...new Set(lists.flat())].map((label) => ({
    label,
    detail: 'attribute',
    insert: /^[a-z_][\w./-]*$/i.test(label) ? label : JSON.stringify(label.replaceAll('$', '$$$$')),
  }));
}

async function allValueOffers(place: Place, typed: string, keysOf: KeySource): Promise<Offer[]> {
  const { path, part, root, schemas } = place;
  const kinds = kindsNamedAt(path);
  if (kinds.length > 0) return (await Promise.all(kinds.map((kind) => idOffers(place, kind)))).flat();
  if (typeof part.key === 'number' && /pipelines$|^feed_from_otlp$/.test(String(path.at(-2)))) {
    return keysIn(childAt(childAt(root, 'service'), 'pipelines')).map((label) => ({ label, detail: 'pipeline' }));
  }
  const namesAttribute = ['key', 'from_attribute'].includes(String(part.key)) && schemas.length > 0;
  if (namesAttribute && (path[0] === 'processors' || path[0] === 'connectors'))
    return attributeOffers(place, typed, keysOf);

  const fallbacks = schemas.flatMap((schema) => /^`([^[{].*)`$/.exec(fallbackOf(schema, typeOf(schema)))?.[1] ?? []);
  const forms = schemas.flatMap((schema) => formsOf(schema, part));
  // Where any text will do, YAML's `true` is only one more way to write it.
  const takesText = forms.some((form) => form._zod.def.type === 'string');
  const values = forms
    .filter((form) => !(takesText && form instanceof z.ZodBoolean))
    .flatMap(valuesOf)
    .map(String);
  return [...new Set([...fallbacks, ...values])]
    .filter((label) => label !== '')
    .map((label) => (fallbacks.includes(label) ? { label, detail: 'default', rank: 1 } : { label }));
}

/** What a list has already is left out. */
export async function valueOffers(place: Place, typed: string, keysOf: KeySource): Promise<Offer[]> {
  const { part } = place;
  const others = typeof part.key === 'number' ? (part.parent?.children ?? []).filter((each) => each !== part) : [];
  const offers = await allValueOffers(place, typed, keysOf);
  return offers.filter(({ label }) => !others.some(({ value }) => value === label));
}
