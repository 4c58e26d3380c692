/** Functions, paths, enums and map keys for a line of OTTL, from OTTL's own tables. */
import { SIGNALS } from '../../../otlp/model';
import { SIGNAL_CONTEXTS, type ContextName } from '../../component/ottl';
import { contextNamed } from '../../component/ottl/contexts';
import { enumsOf } from '../../component/ottl/enums';
import { signature } from '../../component/ottl/functions/bind';
import { standardFunctions } from '../../component/ottl/functions/standard';
import { requestFields } from '../../component/ottl/paths/common';
import { pathsOf, REQUEST_PREFIX } from '../../component/ottl/paths/resolve';
import type { KeySource, Offer, Offers } from './offer';
import type { OttlLine } from './place';

/** Far more than a path takes, and few enough that the patterns below stay quick. */
const LOOK_BACK = 500;
const STRING = /"(?:[^"\\]|\\.)*("|\\?$)/gs;
const PATH = String.raw`(?<![\w.])([a-z][\w.]*(?:\["[^"]*"\])*)`;
/** Before a string that is a map's key: an index, or the keys that follow a map in a call. */
const BEFORE_KEY = new RegExp(String.raw`${PATH}\[\s*$|_keys?\(\s*${PATH}\s*,\s*(?:\[(?:\s*"[^"]*"\s*,)*\s*)?$`);
const AFTER_VALUE = /(?:[\])}"]|\w)\s*$/;
const AFTER_KEYWORD = /\b(?:where|and|or|not)\s+$/;

const words = (...labels: string[]): Offer[] =>
  labels.map((label) => ({ label, insert: `${label} `, detail: 'keyword' }));

function functionOffers({ functions, contexts }: OttlLine, names: RegExp, after: string): Offer[] {
  return Object.entries({ ...standardFunctions, ...functions })
    .filter(([name, { context }]) => names.test(name) && (!context || contexts.includes(context)))
    .map(([label, definition]) => ({
      label,
      detail: signature('', definition),
      ...(!after.startsWith('(') && { insert: `${label}(`, closing: ')' }),
    }));
}

/** A path needs its context in front, unless that is fixed. */
function pathOffers({ contexts }: OttlLine): Offer[] {
  const prefixed = contexts.flatMap((context) => pathsOf(context, true));
  const bare = contexts.length === 1 ? contexts.flatMap((context) => pathsOf(context, false)) : [];
  const ofRequest = Object.keys(requestFields).map((name) => `${REQUEST_PREFIX}.${name}`);
  return [...new Set([...prefixed, ...bare, ...ofRequest])].map((label) => ({
    label,
    detail: 'path',
    rank: ofRequest.includes(label) ? -1 : /(?:^|\.)(?:attributes|name|body)$/.test(label) ? 1 : 0.5,
  }));
}

function enumOffers({ contexts }: OttlLine): Offer[] {
  const enums = new Map(contexts.flatMap((context) => [...enumsOf(context)]));
  return [...enums].map(([label, value]) => ({ label, detail: `enum ${value}`, rank: -0.5 }));
}

async function mapKeyOffers({ contexts }: OttlLine, map: string, typed: string, keysOf: KeySource): Promise<string[]> {
  const context: ContextName | undefined =
    contextNamed(/^(\w+)\./.exec(map)?.[1] ?? '') ?? (contexts.length === 1 ? contexts[0] : undefined);
  const fitting = SIGNALS.filter((signal) => contexts.every((each) => SIGNAL_CONTEXTS[signal].includes(each)));
  return context ? keysOf({ signals: fitting.length > 0 ? fitting : SIGNALS, context, map, typed }) : [];
}

/** `before` and `after` are the OTTL on each side of the cursor. */
export async function ottlOffers(line: OttlLine, before: string, after: string, keysOf: KeySource): Promise<Offers> {
  const last = [...before.matchAll(STRING)].at(-1);
  if (last && last[1] !== '"') {
    const typed = before.slice(last.index + 1);
    const [, indexed, map = indexed] = BEFORE_KEY.exec(before.slice(0, last.index).slice(-LOOK_BACK)) ?? [];
    const keys = map === undefined ? [] : await mapKeyOffers(line, map, typed, keysOf);
    const end = /^[\w.-]*"/.test(after) ? '' : indexed && !after.startsWith(']') ? '"]' : '"';
    // A config reads `$$` as `$`.
    const escaped = (key: string): string => JSON.stringify(key).slice(1, -1).replaceAll('$', '$$$$');
    return { typed, offers: keys.map((label) => ({ label, insert: escaped(label) + end, detail: 'key' })) };
  }

  const typed = /[\w.]*$/.exec(before.slice(-LOOK_BACK))?.[0] ?? '';
  const earlier = before.slice(0, before.length - typed.length).replace(STRING, '""');
  if (/^\d/.test(typed)) return { typed, offers: [] };
  if (line.kind === 'statement' && earlier.trim() === '')
    return { typed, offers: functionOffers(line, /^[a-z]/, after) };
  const isCondition = line.kind === 'condition' || /\bwhere\b/.test(earlier);
  const recent = earlier.slice(-LOOK_BACK);
  if (AFTER_VALUE.test(recent) && !AFTER_KEYWORD.test(recent)) {
    const isInCall = earlier.split('(').length > earlier.split(')').length;
    const offers = isCondition ? words('and', 'or') : isInCall ? [] : words('where');
    return { typed, offers: /\s$/.test(recent) ? offers : [] };
  }
  const literals = ['nil', 'true', 'false'].map((label) => ({ label, detail: 'keyword' }));
  const values = [...pathOffers(line), ...functionOffers(line, /^[A-Z]/, after), ...enumOffers(line), ...literals];
  return { typed, offers: isCondition ? [...values, ...words('not')] : values };
}
