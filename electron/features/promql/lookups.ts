/** The routes that list what a session has. Like `run-query.ts`, it is imported lazily. */
import { quoted, type Labels } from '../../formats/prometheus/samples';
import type { Database } from '../../store/database/database';
import { Notes, PromqlError } from './analysis/errors';
import { isClassicLabel } from './analysis/labels';
import { checkSpan, limited, withNotes } from './analysis/query';
import { sortByLabels } from './analysis/series';
import { selectorsOf, type Expr } from './analysis/syntax/ast';
import { parseQuery } from './analysis/syntax/parse';
import type { Metadata, SeriesExemplars, Success } from './contract';
import { withinLimits } from './limits';
import { listExemplars, listMetadata, listSeries, plain } from './queries/listings';
import type { Selection, Store } from './queries/point-groups';
import { storedLabel } from './run-query';

interface Lookup {
  start?: number;
  end?: number;
  limit?: number;
  signal?: AbortSignal;
}

type SeriesLookup = Lookup & { 'match[]': string[] };

const parse = (query: string): Expr =>
  parseQuery(query, { start: 0, end: 0, step: 0, notes: new Notes(), storedLabel }).expr;

function spanOf({ start: from = -Infinity, end: to = Infinity }: Lookup): Omit<Selection, 'matchers'> {
  checkSpan(from, to);
  return { from, to };
}

function fromSeries<Item>(
  database: Database,
  lookup: SeriesLookup,
  itemsOf: (series: Labels[], store: Store) => Promise<Item[]>,
): Promise<Success<Item[]>> {
  const selectors = lookup['match[]'].map((text) => {
    const expr = parse(text);
    if (expr.kind === 'selector') return expr.matchers;
    throw new PromqlError('bad_data', `match[]: ${quoted(text)} is not a series selector`);
  });
  const selections = (selectors.length > 0 ? selectors : [[]]).map((matchers) => ({ matchers, ...spanOf(lookup) }));
  return withinLimits(database, lookup, async (store) => {
    const notes = new Notes();
    return withNotes(limited(await itemsOf(await listSeries(store, selections), store), lookup.limit, notes), notes);
  });
}

function distinctTexts(
  database: Database,
  lookup: SeriesLookup,
  textsOf: (labels: Labels) => Iterable<string>,
): Promise<Success<string[]>> {
  return fromSeries(database, lookup, async (series, { budget }) => {
    const texts = new Set<string>();
    await budget.each(series, (labels) => {
      for (const text of textsOf(labels)) texts.add(text);
    });
    return [...texts].filter(Boolean).sort();
  });
}

export function labelNames(database: Database, lookup: SeriesLookup): Promise<Success<string[]>> {
  return distinctTexts(database, lookup, (labels) => labels.keys());
}

/** In a path, clients write `a.b` as `U__a_2e_b`. */
function unescaped(name: string): string {
  if (!name.startsWith('U__')) return name;
  const character = (whole: string, hex?: string): string =>
    hex === undefined ? '_' : parseInt(hex, 16) > 0x10ffff ? whole : String.fromCodePoint(parseInt(hex, 16));
  return name.slice(3).replace(/__|_([\da-f]{1,6})_/gi, character);
}

export function labelValues(database: Database, lookup: SeriesLookup & { name: string }): Promise<Success<string[]>> {
  const name = unescaped(lookup.name);
  const stored = isClassicLabel(name) ? name : storedLabel(name);
  return distinctTexts(database, lookup, (labels) => [labels.get(stored) ?? '']);
}

export function series(database: Database, lookup: SeriesLookup): Promise<Success<Record<string, string>[]>> {
  if (lookup['match[]'].length === 0) throw new PromqlError('bad_data', 'no match[] parameter provided');
  return fromSeries(database, lookup, async (found, { budget }) => {
    const sorted = await sortByLabels(
      found.map((labels) => ({ labels })),
      budget,
    );
    return budget.map(sorted, ({ labels }) => plain(labels));
  });
}

export async function metadata(
  database: Database,
  lookup: Lookup & { metric?: string; limit_per_metric?: number },
): Promise<Success<Record<string, Metadata[]>>> {
  const { metric, limit = -1, limit_per_metric: each = 0 } = lookup;
  const entries = [...(await withinLimits(database, lookup, listMetadata))]
    .filter(([name]) => metric === undefined || name === metric)
    .slice(0, limit < 0 ? undefined : limit)
    .map(([name, list]) => [name, each > 0 ? list.slice(0, each) : list] as const);
  return { status: 'success', data: Object.fromEntries(entries) };
}

export async function exemplars(
  database: Database,
  lookup: Lookup & { query: string },
): Promise<Success<SeriesExemplars[]>> {
  const selections = selectorsOf(parse(lookup.query)).map(({ matchers }) => ({ matchers, ...spanOf(lookup) }));
  return { status: 'success', data: await withinLimits(database, lookup, (store) => listExemplars(store, selections)) };
}
