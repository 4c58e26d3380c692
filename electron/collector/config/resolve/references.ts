/** `${env:X}`, `${X}`, `${env:X:-default}`, `${file:path}` and the like, and the escape `$$`. */
import { messageOf } from '../../../shared/errors';
import { maskUrls } from '../mask';
import { ConfigError, describeProblem } from '../problems';
import type { ConfigPath, OriginLookup } from '../problems';
import type { ConfigNode, Entries } from '../tree';
import { MAX_DEPTH } from './budget';
import { splitKeys } from './merge';
import { parseUri } from './providers';
import type { Uri } from './providers';
import type { Resolution } from './resolution';
import { readYaml } from './yaml';

const MAX_EXPANSIONS_IN_A_VALUE = 1000;

interface Place {
  path: ConfigPath;
  /** Counts whole-value references as well as keys. */
  depth: number;
  /** The references that brought this value in, the outermost first. */
  via: string[];
  resolution: Resolution;
}

/** The stretch of a text that a reference brought in, by the number of characters on either side. */
interface Insertion {
  written: string;
  before: number;
  after: number;
}

export function expandReferences(root: ConfigNode, resolution: Resolution): Promise<ConfigNode> {
  return expand(root, { path: [], depth: 0, via: [], resolution });
}

async function expand(node: ConfigNode, place: Place): Promise<ConfigNode> {
  const { value } = node;
  if (place.depth > 2 * MAX_DEPTH)
    throw refusal(node, [], `values and references are nested over ${2 * MAX_DEPTH} deep`);
  const inside = (key: PropertyKey): Place => ({ ...place, path: [...place.path, key], depth: place.depth + 1 });
  if (typeof value === 'string') return value.includes('$') ? expandText(node, value, place) : node;
  if (Array.isArray(value)) {
    const items: ConfigNode[] = [];
    for (const [index, item] of value.entries()) items.push(await expand(item, inside(index)));
    return { ...node, value: items };
  }
  if (!(value instanceof Map)) return node;
  const entries: Entries = new Map();
  for (const [key, child] of value) entries.set(key, await expand(child, inside(key)));
  return { ...node, value: entries };
}

function refusal({ origin }: ConfigNode, path: ConfigPath, message: string): ConfigError {
  return new ConfigError([{ ...origin, path, message }]);
}

/** `via` ends with the reference that is about to be looked up. */
function checkNoCycle(via: string[], node: ConfigNode, path: ConfigPath): void {
  const cycle = via.slice(via.indexOf(via.at(-1) ?? ''));
  if (cycle.length < 2) return;
  throw refusal(node, path, `references go on without end: ${cycle.map(maskUrls).join(' brings in ')}`);
}

/** The innermost reference that closes first. An odd number of `$` before it escapes it. */
function findReference(text: string, skipped: ReadonlySet<string>): { start: number; written: string } | undefined {
  let start = -1;
  for (const { 0: token, index } of text.matchAll(/\$+\{?|\}/g)) {
    if (token.endsWith('{')) start = token.length % 2 === 0 ? index + token.length - 2 : -1;
    if (token !== '}' || start < 0) continue;
    const written = text.slice(start, index + 1);
    if (!skipped.has(written)) return { start, written };
    start = -1;
  }
  return undefined;
}

/** Where a Collector treats a text that has both references and escapes in another way. */
function escapeQuirk(text: string): string | undefined {
  if (!text.includes('$${')) return undefined;
  const [real, escaped] = [new Set<string>(), new Set<string>()];
  for (const [, dollars = '', braced = ''] of text.matchAll(/(?<!\$)(\$+)(\{[^${}]*\})/g)) {
    if (dollars.length % 2 === 1 && escaped.size > 0)
      return 'a Collector expands no reference that follows an escaped one';
    if (dollars.length % 2 === 0 && real.has(braced)) return 'a Collector also expands the escaped copy of a reference';
    (dollars.length % 2 === 1 ? real : escaped).add(braced);
  }
  return undefined;
}

/** What a reference brings in is searched for references too. */
async function expandText(node: ConfigNode, original: string, place: Place): Promise<ConfigNode> {
  const { resolution, path } = place;
  let notYaml: string | undefined;
  let text = original;
  let around: Insertion[] = [];
  const quirk = escapeQuirk(original);
  if (quirk) resolution.warnings.push({ ...node.origin, path, message: quirk });
  for (let count = 1; ; count++) {
    const found = findReference(text, resolution.unresolved);
    if (!found) return { ...node, notYaml, value: text.replaceAll('$$', '$') };
    const { start, written } = found;
    const after = text.length - start - written.length;
    around = around.filter((outer) => outer.before <= start && outer.after <= after);
    around.push({ written, before: start, after });
    const via = [...place.via, ...around.map((each) => each.written)];
    checkNoCycle(via, node, path);
    if (count > MAX_EXPANSIONS_IN_A_VALUE) {
      const limit = MAX_EXPANSIONS_IN_A_VALUE.toLocaleString('en');
      throw refusal(node, path, `has more than ${limit} references, counting those that they bring in`);
    }
    const content = await lookUp(written, node, place);
    resolution.budget.spend(1, text.length + (content?.text.length ?? 0), node.origin);
    if (!content) continue;
    resolution.resolved.set(written, content.text);

    if (written === text && !content.isText) {
      const placer: OriginLookup = (at) => (content.file === undefined ? node.origin : { source: content.file, ...at });
      const { node: typed, errors } = readYaml(content.text, placer, resolution.budget);
      notYaml =
        errors[0] && describeProblem(content.file === undefined ? { path: [], message: errors[0].message } : errors[0]);
      if (errors.length === 0 && typeof typed.value !== 'string')
        return expandTyped(node, typed, content.text, { ...place, via });
    }
    text = text.slice(0, start) + content.text + text.slice(start + written.length);
  }
}

/** A whole value keeps its YAML type, and beside it the text, for a setting that takes text. */
async function expandTyped(node: ConfigNode, typed: ConfigNode, text: string, place: Place): Promise<ConfigNode> {
  const { value } = await expand(splitKeys(typed), { ...place, depth: place.depth + 1 });
  // Nothing is looked up for the text's sake alone: a file's comments may mention anything.
  const { resolved, budget } = place.resolution;
  const filled = text.replace(/\$\$|\$\{[^${}]*\}/g, (written) => {
    const content = written === '$$' ? '$' : (resolved.get(written) ?? written);
    budget.spend(0, content.length, node.origin);
    return content;
  });
  return { origin: node.origin, value, text: filled };
}

interface Content {
  text: string;
  file?: string;
  /** Not to be read as YAML. */
  isText?: boolean;
}

/** Nothing, if the reference stays as written. */
async function lookUp(written: string, node: ConfigNode, { path, resolution }: Place): Promise<Content | undefined> {
  const { rehearse, errors, warnings, substitutions, unresolved } = resolution;
  const name = maskUrls(written);
  const leave = (reason: string, isTolerable: boolean): undefined => {
    unresolved.add(written);
    // Nothing can stand in for a whole section, such as `exporters`.
    if (rehearse && isTolerable && path.length > 1) {
      substitutions.push({ component: name, kind: 'config', message: `Left as written, since ${reason}.` });
    } else errors.push({ ...node.origin, path, message: `${name} cannot be resolved: ${reason}` });
  };

  const inner = written.slice(2, -1);
  const uri = inner.includes(':') ? parseUri(inner) : { scheme: 'env', rest: inner };
  if (!uri) return leave('a reference looks like ${env:NAME} or ${env:NAME:-default}', false);
  if (uri.rest.includes('$')) return leave('it holds a $', false);
  if (rehearse && uri.scheme.startsWith('http')) return leave('a rehearsal fetches nothing', true);
  try {
    const text = await resolution.retrieve(uri);
    if (text === undefined && rehearse) return leave('the variable is not set', true);
    if (text === undefined) warnings.push({ ...node.origin, path, message: `the variable ${uri.rest} is not set` });
    return contentOf(uri, text ?? '');
  } catch (error) {
    return leave(messageOf(error), uri.scheme !== 'env');
  }
}

function contentOf({ scheme, rest }: Uri, text: string): Content {
  if (scheme === 'file') return { text, file: rest };
  return { text, isText: scheme === 'env' && text === '' && rest.endsWith(':-') };
}
