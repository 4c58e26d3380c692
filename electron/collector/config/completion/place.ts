/** From a cursor in the text to its place in a config, and the schemas that apply there. */
import { z } from 'zod';
import { ottlText, type ContextName, type Functions } from '../../component/ottl';
import { contextNamed, SIGNAL_CONTEXTS } from '../../component/ottl/contexts';
import { hintOf, type OttlHint } from '../../component/ottl/hints';
import { documentSchema, KINDS, typeOf } from '../document';
import { loadDefinition } from '../registries';
import { coreOf, layersOf, type Schema } from '../section/schema-facts';
import { telemetryConfig } from '../telemetry/config';
import { childAt, keysIn, spotAt, trailTo, type Part, type Spot } from './outline';

/** Both count from 1. */
export interface Cursor {
  line: number;
  column: number;
}

export type Path = (string | number)[];

/** A statement or condition. */
export interface OttlLine {
  part: Part;
  path: Path;
  kind: 'statement' | 'condition';
  /** One, unless the line's own paths decide. */
  contexts: readonly ContextName[];
  functions: Functions;
}

export interface Place extends Spot {
  text: string;
  offset: number;
  /** The config, which may be deep in a manifest. */
  root: Part;
  /** Of `part`, from the root. */
  path: Path;
  /** Of `part`. None where nothing is known of it. */
  schemas: Schema[];
  ottl?: OttlLine;
}

const HELM_KEYS = ['config', 'alternateConfig'];
const ALL_CONTEXTS = [...new Set(Object.values(SIGNAL_CONTEXTS).flat())];

function isConfigText(part: Part): boolean {
  const keys = keysIn(part);
  return keys.length === 0 || keys.some((key) => Object.hasOwn(documentSchema.shape, key));
}

function rootIn(trail: Part[]): Part | undefined {
  const [document] = trail;
  const isManifest = keysIn(document).some((key) =>
    ['apiVersion', 'kind', 'mode', 'presets', ...HELM_KEYS].includes(key),
  );
  if (!isManifest && document && isConfigText(document)) return document;
  return trail.find(
    (part) =>
      HELM_KEYS.includes(String(part.key)) ||
      (part.isBlock && ['data', 'stringData'].includes(String(part.parent?.key)) && isConfigText(part)),
  );
}

/** The shapes that a value may take. Of a union with a tag, only those that the part's tag allows. */
export function formsOf(schema: Schema, part: Part): Schema[] {
  const core = coreOf(schema);
  const hidden = layersOf(schema).flatMap((layer) => hintOf(layer)?.forms ?? []);
  if (hidden.length > 0) return hidden.flatMap((form) => formsOf(form, part));
  if (core instanceof z.ZodLazy) return formsOf(core.unwrap(), part);
  if (!(core instanceof z.ZodUnion)) return [core];
  const forms = core.options.flatMap((option) => formsOf(option, part));
  const tag = 'discriminator' in core.def ? String(core.def.discriminator) : undefined;
  const written = tag === undefined ? undefined : childAt(part, tag)?.value;
  if (tag === undefined || written === undefined) return forms;
  const chosen = forms.filter((form) => fieldsOf(form, tag).some((field) => z.safeParse(field, written).success));
  return chosen.length > 0 ? chosen : forms;
}

function fieldsOf(form: Schema, key: string | number): Schema[] {
  if (typeof key === 'number') return form instanceof z.ZodArray ? [form.element] : [];
  if (form instanceof z.ZodRecord) return [form.valueType];
  return form instanceof z.ZodObject && Object.hasOwn(form.shape, key) ? [form.shape[key] as Schema] : [];
}

/** The document's schema leaves these to others. */
async function ownSchemaAt([section, id = '', ...deeper]: Path): Promise<Schema | undefined> {
  if (deeper.length > 0) return undefined;
  if (section === 'service' && id === 'telemetry') return telemetryConfig;
  const kind = KINDS.find((each) => each === section);
  return kind && (await loadDefinition(kind, typeOf(String(id)) ?? ''))?.config;
}

/** A `context` beside the line counts first, then the schema's word, then a key such as `spanevent`. */
function ottlLine(part: Part, path: Path, hint: OttlHint): OttlLine {
  const holder = typeof part.key === 'number' ? part.parent : part;
  const named = contextNamed(childAt(holder?.parent, 'context')?.value?.toLowerCase() ?? '');
  const implied = contextNamed(String(holder?.key));
  return {
    part,
    path,
    kind: /statement|queries/.test(String(holder?.key)) ? 'statement' : 'condition',
    contexts: named ? [named] : (hint.contexts ?? (implied ? [implied] : ALL_CONTEXTS)),
    functions: hint.functions ?? {},
  };
}

/** Nothing, if the cursor is in a comment, or outside the configs of a manifest. */
export async function placeAt(written: string, { line, column }: Cursor): Promise<Place | undefined> {
  const lines = written.split(/\r\n?|\n/);
  const text = lines.join('\n');
  const lineStart = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
  const offset = lineStart + Math.min(column - 1, lines[line - 1]?.length ?? 0);
  const spot = spotAt(text, offset);
  const trail = spot ? trailTo(spot.part) : [];
  const root = rootIn(trail);
  if (!spot || !root) return undefined;

  const path: Path = [];
  const hint: OttlHint = {};
  let schemas: Schema[] = [documentSchema];
  for (const part of trail.slice(trail.indexOf(root) + 1)) {
    const { key = '', parent = root } = part;
    path.push(key);
    // While a tag is being chosen, every variant is still open.
    const holder =
      part === spot.part ? { ...parent, children: parent.children.filter((each) => each !== part) } : parent;
    const own = await ownSchemaAt(path);
    schemas = own ? [own] : schemas.flatMap((each) => formsOf(each, holder)).flatMap((form) => fieldsOf(form, key));
    const layers = schemas.flatMap(layersOf);
    for (const layer of layers) Object.assign(hint, hintOf(layer));
    const takesOttl = layers.includes(ottlText) || (key === 'statement' && hint.contexts !== undefined);
    // In a list that also takes groups, an item that starts with a key is a group.
    const isGroup = part.value === undefined && keysIn(part).length > 0;
    if (takesOttl && !isGroup)
      return { ...spot, part, text, offset, root, path, schemas, ottl: ottlLine(part, path, hint) };
  }
  return { ...spot, text, offset, root, path, schemas };
}
