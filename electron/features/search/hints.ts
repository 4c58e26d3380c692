/** Says why a search finds nothing, and offers searches that do find something. Each offer has been run. */
import type { Signal } from '../../otlp/model';
import type { Database } from '../../store/database/database';
import { raw, sql } from '../../store/database/sql';
import { logFilter, pointFilter, traceFilter } from '../../store/search/filter';
import { parseSearch } from '../../store/search/syntax/parse';
import { SearchError } from '../../store/search/syntax/terms';
import type { Term } from '../../store/search/syntax/terms';
import type { StoreContext } from '../common/context';
import type { SearchHints, SearchOffer } from './contract';
import { correct } from './corrections';

/** Each costs a few searches. */
const MOST_TERMS = 8;
const MOST_SESSIONS = 3;
const MOST_OFFERS = 6;

const SIGNALS = {
  traces: { table: raw('spans'), filter: traceFilter, counted: 'spans' },
  logs: { table: raw('logs'), filter: logFilter, counted: 'logs' },
  metrics: { table: raw('points'), filter: pointFilter, counted: 'metricPoints' },
} as const;

interface Asked {
  signal: Signal;
  q: string;
  from?: bigint;
  to?: bigint;
}

async function hasMatch(database: Database, { signal, q, from, to }: Asked): Promise<boolean> {
  const { table, filter } = SIGNALS[signal];
  return (
    (await database.all(sql`SELECT 1 FROM ${table} WHERE ${filter({ terms: parseSearch(q), from, to })} LIMIT 1`))
      .length > 0
  );
}

/** A search that was put together here, or meant for another signal, may not be valid. */
const wouldMatch = (database: Database, asked: Asked): Promise<boolean> =>
  hasMatch(database, asked).catch((error: unknown) => {
    if (error instanceof SearchError) return false;
    throw error;
  });

/** The terms that can each be the cause: those in brackets too. */
const partsOf = (term: Term): Term[] =>
  'terms' in term && !term.negated && term.terms.some(({ position }) => position.start > term.position.start)
    ? term.terms.flatMap(partsOf)
    : [term];

export async function searchHints(
  { sessions }: StoreContext,
  { session, ...asked }: Asked & { session?: string },
): Promise<SearchHints> {
  const { id, database } = await sessions.get(session);
  const { signal, q } = asked;
  const hints: SearchHints = { causes: [], offers: [] };
  if (await hasMatch(database, asked)) return hints;

  const hasRange = asked.from !== undefined || asked.to !== undefined;
  const finds = (text: string): Promise<boolean> => wouldMatch(database, { signal, q: text });
  async function offer(label: string, changes: Partial<Asked>): Promise<boolean> {
    const changed = { ...asked, ...changes };
    if (
      hints.offers.length >= MOST_OFFERS ||
      hints.offers.some((made) => made.q === changed.q && made.signal === changed.signal)
    )
      return false;
    const isInRange = await wouldMatch(database, changed);
    if (!isInRange && !(hasRange && (await wouldMatch(database, { signal: changed.signal, q: changed.q }))))
      return false;
    hints.offers.push({ label, signal: changed.signal, q: changed.q, isAllTime: !isInRange });
    return true;
  }

  if (hasRange && (await offer('Widen the time range', {}))) {
    hints.causes.push({ message: `The ${signal} that match lie outside the time range.` });
    return hints;
  }
  const terms = parseSearch(q);
  if (await finds('')) await blameTerms({ database, asked, terms, hints, finds, offer });
  else hints.causes.push({ message: `This session has no ${signal}.` });

  if (terms.every(({ negated }) => negated)) return hints;
  for (const other of Object.keys(SIGNALS) as Signal[]) {
    if (other !== signal) await offer(`Search the ${other}`, { signal: other });
  }
  hints.offers.push(...(await inOtherSessions(sessions, id, asked)));
  return hints;
}

interface Inquiry {
  database: Database;
  asked: Asked;
  terms: Term[];
  hints: SearchHints;
  /** Over all time. */
  finds: (q: string) => Promise<boolean>;
  /** Adds the offer if it finds something. */
  offer: (label: string, changes: Partial<Asked>) => Promise<boolean>;
}

async function blameTerms({ database, asked: { signal, q }, terms, hints, finds, offer }: Inquiry): Promise<void> {
  const typed = ({ position }: Term): string => q.slice(position.start, position.end);
  const replaced = ({ position }: Term, text: string): string =>
    [q.slice(0, position.start), text, text ? q.slice(position.end) : q.slice(position.end).trimStart()]
      .join('')
      .trim();
  // Between braces, TraceQL's names apply.
  const alone = (term: Term): string =>
    terms.some((outer) => outer.type === 'span' && outer !== term && partsOf(outer).includes(term))
      ? `{${typed(term)}}`
      : typed(term);

  const withCapitals = q.replace(
    /("(?:\\.|[^"\\])*")|(?<=^|\s)(?:or|and|not)(?=\s)/g,
    (word, phrase?: string) => phrase ?? word.toUpperCase(),
  );
  if (withCapitals !== q) await offer('Write operators in capitals', { q: withCapitals });
  const excluding = q.replace(/(?<=^|\s)NOT\s+(?=[A-Z])/, '-');
  if (excluding !== q && !/NOT\s+(FOUND|NULL)\b/.test(q)) await offer('Exclude the word', { q: excluding });

  const parts = terms.flatMap(partsOf).slice(0, MOST_TERMS);
  const empty: Term[] = [];
  for (const term of parts) if (!(await finds(alone(term)))) empty.push(term);
  for (const term of empty) {
    const { reason, terms: meant } = await correct(database, signal, term, finds);
    hints.causes.push({ term: typed(term), message: [`finds no ${signal}.`, reason].filter(Boolean).join(' ') });
    for (const text of meant) {
      const isEnough = await offer('Did you mean', { q: replaced(term, text) });
      if (!isEnough && parts.length > 1) await offer('Did you mean', { q: text });
    }
  }
  if (empty.length === 0 && parts.length > 1) {
    hints.causes.push({
      message: `Each term finds ${signal}, but no ${signal === 'traces' ? 'span' : 'record'} meets them all.`,
    });
    const inAnySpan = terms.map((term) =>
      term.negated || typed(term).startsWith('{') ? typed(term) : `{${typed(term)}}`,
    );
    if (signal === 'traces') await offer('Let each term match another span', { q: inAnySpan.join(' ') });
  }
  if (terms.length < 2) return;
  for (const term of terms.slice(0, MOST_TERMS)) await offer('Leave out a term', { q: replaced(term, '') });
}

async function inOtherSessions(
  sessions: StoreContext['sessions'],
  currentId: string,
  { signal, q }: Asked,
): Promise<SearchOffer[]> {
  const others = sessions
    .list()
    .filter(({ id, counts }) => id !== currentId && counts?.[SIGNALS[signal].counted] !== 0);
  for (const { id, name } of others.slice(0, MOST_SESSIONS)) {
    // One that can't be opened says so when it is asked for.
    const other = await sessions.get(id).catch(() => undefined);
    if (!other || !(await wouldMatch(other.database, { signal, q }))) continue;
    const isLive = sessions.isLive(id);
    const label = isLive ? 'Search the live session' : `Search the session ${name ? JSON.stringify(name) : id}`;
    return [{ label, signal, q, isAllTime: true, session: { id, isLive } }];
  }
  return [];
}
