/** Reads a zod schema as its user writes it, for the reference and the editor. Literal values are in backticks. */
import { z } from 'zod';
import { regex } from '../../component/matching/regex';
import { scalarText } from '../../component/schema/scalar-text';
import { address, duration } from '../../component/schema/schemas';

export type Schema = z.core.$ZodType;

const code = (text: string): string => `\`${text}\``;
const codes = (texts: readonly string[]): string => texts.map(code).join(', ');

const NAMED_TYPES: [Schema, string][] = [
  [duration, 'duration'],
  [address, 'host:port'],
  [regex, 'regex'],
  [scalarText, 'text'],
];

/** A schema, and all that it wraps. Of a pipe, that is the end which says most about the input. */
export function layersOf(schema: Schema): Schema[] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if ('innerType' in def) return [schema, ...layersOf(def.innerType)];
  if (def.type !== 'pipe') return [schema];
  const isOutputTelling = def.in instanceof z.ZodTransform || def.out instanceof z.ZodEnum;
  return [schema, ...layersOf(isOutputTelling ? def.out : def.in)];
}

export const coreOf = (schema: Schema): Schema => layersOf(schema).at(-1) ?? schema;

export const optionsOf = (schema: Schema): Schema[] =>
  schema instanceof z.ZodUnion ? schema.options.flatMap(optionsOf) : [schema];

export function descriptionOf(schema: Schema): string | undefined {
  return layersOf(schema)
    .map((layer) => z.globalRegistry.get(layer)?.description)
    .find(Boolean);
}

const listsLast = (a: string, b: string): number => Number(a.startsWith('list')) - Number(b.startsWith('list'));

export function typeOf(schema: Schema): string {
  // A refinement makes a copy, which keeps the original's input.
  const named = NAMED_TYPES.find(([known]) =>
    layersOf(schema).some((layer) => layer instanceof z.ZodPipe && layer.in === (known as z.ZodPipe).in),
  );
  if (named) return named[1];
  const core = coreOf(schema);
  if (core instanceof z.ZodUnknown) return descriptionOf(schema) ?? 'any';
  if (core instanceof z.ZodEnum) return codes(core.options.filter((option) => option !== '').map(String));
  if (core instanceof z.ZodLiteral) return codes([...core.values].map((value) => String(value) || '""'));
  if (core instanceof z.ZodArray) return `list of ${typeOf(core.element).replace(/^[^` ]+(?<!text|regex)$/, '$&s')}`;
  if (core instanceof z.ZodUnion) {
    const types = new Set(optionsOf(core).map(typeOf));
    // YAML may read text as a number or a switch.
    return types.has('text') && types.has('boolean') ? 'text' : [...types].sort(listsLast).join(' or ');
  }
  if (core instanceof z.ZodNumber) return core.isInt ? 'integer' : 'number';
  if (core instanceof z.ZodBigInt) return 'integer';
  if (core instanceof z.ZodBoolean) return 'boolean';
  if (core instanceof z.ZodTuple) return 'list';
  if (core instanceof z.ZodRecord) return 'map';
  if (core instanceof z.ZodObject || core instanceof z.ZodLazy) return 'section';
  if (core._zod.def.type === 'string') return 'text';
  if (core instanceof z.ZodNull) return 'nothing';
  return 'any';
}

export function fallbackOf(schema: Schema, type: string): string {
  const absent = z.safeParse(z.object({ key: schema }), {});
  if (!absent.success) return 'required';
  const given = layersOf(schema).find((layer) => layer instanceof z.ZodDefault || layer instanceof z.ZodPrefault);
  if (!given) return '';
  // Some limits take 0 to mean their real default.
  const value: unknown = type === 'integer' ? absent.data.key : given.def.defaultValue;
  if (typeof value === 'string') return value && code(value);
  if (typeof value === 'object' && Object.keys(value ?? {}).length === 0) return '';
  return code(typeof value === 'bigint' ? String(value) : JSON.stringify(value));
}

/** The check that `noEffect` and `noEffectWhen` add. */
function warningOf(schema: Schema): z.core.$ZodCustomDef | undefined {
  const checks = layersOf(schema).flatMap((layer) => layer._zod.def.checks ?? []);
  return checks.map((check) => check._zod.def as z.core.$ZodCustomDef).find((def) => def.params?.isWarning);
}

export function warningNote(schema: Schema): string {
  const core = coreOf(schema);
  const warning = warningOf(schema);
  if (!warning) return core instanceof z.ZodArray ? warningNote(core.element) : '';
  const values: unknown[] =
    core instanceof z.ZodEnum ? core.options : core instanceof z.ZodBoolean ? [true, false] : [];
  const ignored = values.filter((value) => !warning.fn(value));
  if (ignored.length > 5) return `Only ${codes(values.filter(warning.fn).map(String))} have an effect`;
  return ignored.length > 0 ? `No effect: ${codes(ignored.map(String))}` : 'Some values have no effect';
}

export function hasNoEffect(schema: Schema): boolean {
  const warning = warningOf(schema);
  if (!warning) return false;
  const core = coreOf(schema);
  return core instanceof z.ZodUnknown || (core instanceof z.ZodObject && !warning.fn({ enabled: true }));
}
