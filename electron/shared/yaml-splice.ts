/** Adds to YAML text. The parser says where, and the rest of the text stays as it was, byte for byte. */
import { Document, isAlias, isMap, isScalar, isSeq, parseDocument, visit } from 'yaml';
import type { Alias, ParsedNode, YAMLMap } from 'yaml';

type Path = readonly string[];

export function readDocument(text: string): Document.Parsed {
  const document = parseDocument(text, { merge: true, intAsBigInt: true });
  const [error] = document.errors;
  if (error) throw new Error(`The config is not valid YAML: ${error.message}`);
  return document;
}

/** With aliases and merge keys resolved. */
export function valueAt(document: Document, path: Path): unknown {
  return path.reduce<unknown>(
    (value, key) => (value instanceof Map ? value.get(key) : undefined),
    document.toJS({ mapAsMap: true }),
  );
}

export function writeYaml(value: unknown, collectionStyle: 'block' | 'flow' = 'block'): string {
  const document = new Document(value, { aliasDuplicateObjects: false, compat: 'yaml-1.1' });
  visit(document, {
    Scalar(_key, node) {
      // The Collector reads more things as numbers than YAML does, such as `1_000`.
      if (typeof node.value === 'string' && /^[-+.\d][\w.+-]*$|\p{Cc}/u.test(node.value)) node.type = 'QUOTE_DOUBLE';
    },
  });
  const options = { lineWidth: 0, doubleQuotedAsJSON: true, flowCollectionPadding: false, singleQuote: null };
  return document
    .toString({ ...options, ...(collectionStyle === 'flow' ? { collectionStyle } : { nullStr: '' }) })
    .trimEnd();
}

const splice = (text: string, from: number, to: number, added: string): string =>
  text.slice(0, from) + added + text.slice(to);

const lineStart = (text: string, at: number): number => text.slice(0, at).lastIndexOf('\n') + 1;

/** Puts lines below the one in which `end` lies. */
function linesAfter(text: string, end: number, indent: number, lines: string): string {
  const contentEnd = text.slice(0, end).trimEnd().length;
  const at = contentEnd + text.slice(contentEnd).search(/\r?\n|$/);
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const added = lines.split('\n').map((line) => newline + (line && ' '.repeat(indent) + line));
  return splice(text, at, at, added.join(''));
}

/** Where a node's own text ends. Its range may go on over the comments that introduce what follows. */
function endOf(node: ParsedNode): number {
  if (isMap(node) && !node.flow) return Math.max(...node.items.map(({ key, value }) => endOf(value ?? key)));
  return isSeq(node) && !node.flow ? Math.max(...node.items.map(endOf)) : node.range[1];
}

function pairOf(map: YAMLMap.Parsed, name: string | undefined): YAMLMap.Parsed['items'][number] | undefined {
  return map.items.find(({ key }) => isScalar(key) && key.source === name);
}

/** The root, and then the nodes of as much of the path as is written out. */
function trailOf(document: Document.Parsed, path: Path): ParsedNode[] {
  const trail = document.contents ? [document.contents] : [];
  for (const key of path) {
    const node = trail.at(-1);
    const child = isMap(node) ? pairOf(node, key)?.value : undefined;
    if (!child) break;
    trail.push(child);
  }
  return trail;
}

function addToMap(text: string, map: YAMLMap.Parsed, key: string, value: unknown): string {
  const entry = new Map([[key, value]]);
  const bare = pairOf(map, key);
  if (bare) return splice(text, bare.key.range[1], bare.key.range[1], `: ${writeYaml(value, 'flow')}`);
  if (map.flow) {
    const added = writeYaml(entry, 'flow').slice(1, -1) + (map.items.length > 0 ? ', ' : '');
    return splice(text, map.range[0] + 1, map.range[0] + 1, added);
  }
  const start = map.items[0]?.key.range[0] ?? 0;
  const isAiry = /\n\r?\n/.test(text.slice(start, endOf(map)).trimEnd());
  return linesAfter(text, endOf(map), indentAt(text, start), (isAiry ? '\n' : '') + writeYaml(entry));
}

const indentAt = (text: string, at: number): number => text.slice(lineStart(text, at)).search(/[^ ]|$/);

/** Writes out the aliases and merge keys that touch the path, so that a change there changes nothing else. */
function unshare(text: string, path: Path): { text: string; trail: ParsedNode[] } {
  const document = readDocument(text);
  const trail = trailOf(document, path);
  let shared: Alias.Parsed | undefined = trail.find((node) => isAlias(node));
  visit(document, {
    Alias(_key, alias) {
      if (trail.some((node) => node === alias.resolve(document))) shared ??= alias as Alias.Parsed;
    },
  });
  if (shared) {
    const copy: unknown = shared.resolve(document)?.toJS(document, { mapAsMap: true });
    return unshare(splice(text, shared.range[0], shared.range[1], writeYaml(copy, 'flow')), path);
  }
  const [last, key] = [trail.at(-1), path[trail.length - 1]];
  if (!isMap(last) || key === undefined) return { text, trail };
  const inherited = valueAt(document, path.slice(0, trail.length));
  return inherited ? unshare(addToMap(text, last, key, inherited), path) : { text, trail };
}

/** Gives a value to a path that has none. */
export function addValue(original: string, path: Path, value: unknown): string {
  const { text, trail } = unshare(original, path);
  const [parent, node] = [trail.at(-2), trail.at(-1)];
  const missing = path.slice(Math.max(0, trail.length - 1));
  const nest = (keys: Path): unknown => keys.reduceRight((inner, key) => new Map([[key, inner]]), value);
  if (isMap(node) && missing[0] !== undefined) return addToMap(text, node, missing[0], nest(missing.slice(1)));
  if (!isMap(parent) || !isScalar(node) || node.value !== null) {
    throw new Error(`This can’t be added, since ${where(path, trail)} is not written out as a map. Edit the YAML.`);
  }
  const [from, to] = node.range;
  if (parent.flow) return splice(text, from, to, ` ${writeYaml(nest(missing), 'flow')}`);
  const indent = indentAt(text, parent.items[0]?.key.range[0] ?? 0) + 2;
  return linesAfter(splice(text, from, to, ''), from, indent, writeYaml(nest(missing)));
}

const where = (path: Path, trail: ParsedNode[]): string => path.slice(0, trail.length - 1).join('::') || 'the config';

/** Puts an item into the list at a path, which need not exist yet. */
export function insertItem(original: string, path: Path, index: number, item: string): string {
  const { text, trail } = unshare(original, path);
  const list = trail[path.length];
  if (!list || (isScalar(list) && list.value === null)) return addValue(text, path, [item]);
  if (!isSeq(list)) throw new Error(`This can’t be added, since ${path.join('::')} is not a list. Edit the YAML.`);
  const [before, written] = [list.items[index - 1], writeYaml([item], 'flow').slice(1, -1)];
  if (list.flow) {
    const at = before ? before.range[1] : list.range[0] + 1;
    return splice(text, at, at, before ? `, ${written}` : written + (list.items.length > 0 ? ', ' : ''));
  }
  const above = before ? endOf(before) : lineStart(text, list.range[0]);
  return linesAfter(text, above, indentAt(text, list.range[0]), `- ${written}`);
}
