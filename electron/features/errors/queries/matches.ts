/** Applies a search to errors. It comes after the counting, so that hiding one record of an error makes no new one. */
import { groupBy } from '../../../shared/group-by';
import type { Database } from '../../../store/database/database';
import { not, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import { logFilter, spanFilter } from '../../../store/search/filter';
import type { Search } from '../../../store/search/filter';
import { upFrom } from '../analysis/sightings';
import type { Occurrence, Sighting } from '../analysis/sightings';
import { inTraces, readTrees } from './occurrences';
import { listOf } from './record-text';

const isLog = ({ kind }: Sighting): boolean => kind === 'log';

async function keysWhere(database: Database, table: Sql, sightings: Sighting[], condition: Sql): Promise<number[]> {
  if (sightings.length === 0) return [];
  const keys = sightings.map(({ key }) => key);
  const rows = await database.all<{ found: number }>(
    sql`SELECT key::DOUBLE AS found FROM ${table} WHERE key IN ${listOf(keys, raw('BIGINT'))} AND ${condition}`,
  );
  return rows.map(({ found }) => found);
}

/** Those that happened under a span of their service that meets the condition, such as their request's. */
async function under(database: Database, some: Occurrence[], all: Occurrence[], condition: Sql): Promise<Occurrence[]> {
  const traceIds = new Set(some.flat().map(({ traceId }) => traceId));
  traceIds.delete(0n);
  if (traceIds.size === 0) return [];
  const rows = await database.all<{ trace_id: bigint; service: string; span_ids: bigint[] }>(sql`
    SELECT trace_id, service, list(span_id) AS span_ids
    FROM (SELECT trace_id, span_id, source_id FROM spans WHERE ${inTraces(traceIds)} AND ${condition})
    JOIN ${SOURCES} ON sources.id = source_id GROUP BY ALL`);
  const matches = groupBy(rows, ({ trace_id }) => trace_id);
  const matchesFor = ({ traceId, service }: Sighting): bigint[] =>
    matches.get(traceId)?.find((row) => row.service === service)?.span_ids ?? [];
  const hopeful = some.flat().filter((sighting) => matchesFor(sighting).length > 0);
  const trees = await readTrees(database, hopeful);

  // A span that records another exception may match by that one's text.
  const spanOf = (traceId: bigint, spanId: bigint): string => `${traceId} ${spanId}`;
  const events = all.flat().filter(({ kind }) => kind === 'event');
  const withEvents = new Set(events.map(({ traceId, spanId }) => spanOf(traceId, spanId)));
  const isUnder = (sighting: Sighting): boolean =>
    [...upFrom(trees.get(sighting.traceId), sighting.spanId)].some(
      ({ spanId }) =>
        matchesFor(sighting).includes(spanId) &&
        ((spanId === sighting.spanId && !isLog(sighting)) || !withEvents.has(spanOf(sighting.traceId, spanId))),
    );
  return some.filter((occurrence) => occurrence.some(isUnder));
}

async function touchedBy(database: Database, all: Occurrence[], onSpans: Sql, onLogs: Sql): Promise<Set<Occurrence>> {
  const sightings = all.flat();
  const ofSpans = sightings.filter((each) => !isLog(each));
  const keys = new Set([
    ...(await keysWhere(database, raw('spans'), ofSpans, onSpans)),
    ...(await keysWhere(database, raw('logs'), sightings.filter(isLog), onLogs)),
  ]);
  const touched = new Set(all.filter((occurrence) => occurrence.some(({ key }) => keys.has(key))));
  const others = all.filter((occurrence) => !touched.has(occurrence));
  for (const occurrence of await under(database, others, all, onSpans)) touched.add(occurrence);
  return touched;
}

/** As with a trace and its spans: one of an error's records meets all the positive terms, and none a negated one. */
export async function matchingOccurrences(
  database: Database,
  all: Occurrence[],
  search: Search,
): Promise<Occurrence[]> {
  const { from = 0n, to, terms } = search;
  const inPeriod = all.filter(([{ time }]) => time >= from && (to === undefined || time <= to));
  const wanted = { terms: terms.filter(({ negated }) => !negated) };
  const allowed = { terms: terms.filter(({ negated }) => negated) };
  const found =
    wanted.terms.length > 0 ? await touchedBy(database, inPeriod, spanFilter(wanted), logFilter(wanted)) : undefined;
  const excluded =
    allowed.terms.length > 0
      ? await touchedBy(database, inPeriod, not(spanFilter(allowed)), not(logFilter(allowed)))
      : undefined;
  return inPeriod.filter((occurrence) => (found?.has(occurrence) ?? true) && !excluded?.has(occurrence));
}
