import { SPAN_KINDS, STATUS_ERROR } from '../../otlp/model';
import type { Signal } from '../../otlp/model';
import { columnOf, END, KEY, unescapeText, VALUE } from '../../store/database/attribute-columns';
import { attributeText, hasAttribute } from '../../store/database/attribute-sql';
import { traceIdText } from '../../store/database/columns';
import type { Database } from '../../store/database/database';
import { anyOf, join, raw, sql, TRUE } from '../../store/database/sql';
import type { Sql } from '../../store/database/sql';
import { NAMED_SOURCES, SOURCES } from '../../store/rows/service-names';
import { IS_TIMED, LIKELY_START, LIKELY_TIME } from '../../store/rows/span-times';
import { logFilter, pointFilter, traceFilter } from '../../store/search/filter';
import type { Search } from '../../store/search/filter';
import { SlicedSession } from '../../store/summaries/sliced-session';
import { summariesOf } from '../../store/summaries/summaries';
import { PEER_KEYS, URL_KEYS } from './analysis/peers';
import { HOUR_NS } from './analysis/tallies';
import type { Tally } from './analysis/tallies';

const MAX_TALLIES = 20_000;
const MAX_OPERATIONS_PER_SERVICE = 500;
const ADDRESS_SAMPLE = 50_000;
const MAX_PEER_TEXT = 200;

const SERVER = SPAN_KINDS.indexOf('server');
const CLIENT = SPAN_KINDS.indexOf('client');
const PRODUCER = SPAN_KINDS.indexOf('producer');
const CONSUMER = SPAN_KINDS.indexOf('consumer');

/** When a source sent one signal, within one hour. */
export interface ActivePeriod {
  signal: Signal;
  sourceId: number;
  service: string;
  first: bigint;
  last: bigint;
  /** False for spans with unusable times, which rates leave out. */
  isTimed: boolean;
}

export async function listActivePeriods(database: Database, search: Search): Promise<ActivePeriod[]> {
  const periods = (signal: Signal, table: string, filter: Sql, isTimed = TRUE, end = LIKELY_TIME): Sql => sql`
    SELECT ${signal} AS signal, source_id, ${isTimed} AS is_timed, time // ${HOUR_NS}::UBIGINT AS hour, min(time) AS first, max(${end}) AS last
    FROM ${raw(table)} WHERE ${filter} GROUP BY source_id, is_timed, hour`;
  const spanEnd = sql`CASE WHEN ${IS_TIMED} THEN time + duration ELSE ${LIKELY_START} END`;
  return (await summariesOf(database).sliceIfRepeated('periods', search)).summarise<ActivePeriod>({
    name: 'active periods',
    partial: (portion) => sql`
      ${periods('traces', 'spans', traceFilter(portion.search), IS_TIMED, spanEnd)}
      UNION ALL ${periods('logs', 'logs', logFilter(portion.search))}
      UNION ALL ${periods('metrics', 'points', pointFilter(portion.search))}`,
    merge: (rows) =>
      database.all(sql`
        SELECT signal, id AS "sourceId", service, min(first) AS first, max(last) AS last, is_timed AS "isTimed"
        FROM ${SOURCES} JOIN (${rows}) ON id = source_id GROUP BY signal, id, service, is_timed, hour ORDER BY ALL`),
  });
}

/** The first of the keys that a span has, as `KEY key VALUE text`. */
function firstEntry(keys: string[]): Sql {
  const cases = keys.map((key) => {
    const start = KEY + key + VALUE;
    const entry = URL_KEYS.includes(key)
      ? sql`${start} || regexp_extract(${attributeText(key)}, '^[^/]*//(?:[^/?#]*@)?([^/?#]*)', 1)`
      : sql`regexp_extract(${raw(columnOf(key))}, ${`${start.replaceAll('.', '\\.')}[^${END}]*`})`;
    return sql`WHEN ${hasAttribute(key)} THEN ${entry}`;
  });
  return sql`CASE ${join(cases, ' ')} END`;
}

function peerEntries(): Sql {
  const { database, namespace, broker, destination, action, service, host, port } = PEER_KEYS;
  const entries = (...facts: string[][]): Sql => sql`concat(${join(facts.map(firstEntry))})`;
  return sql`CASE
    WHEN ${anyOf(database.map(hasAttribute))} THEN ${entries(database, namespace, host)}
    WHEN ${anyOf(broker.map(hasAttribute))} THEN ${entries(broker, destination, action)}
    ELSE ${entries(service, host, port)} END`;
}

/** One number for a span's two ids, which joins quicker than the pair. */
const idOf = (traceId: string, spanId: string): Sql => raw(`xor(hash(${traceId}), ${spanId})`);

/** Links are kept only as protobuf, where one begins with field 13 holding 16 bytes in field 1 and 8 in field 2. */
const CONSUMER_LINKS = sql`
  SELECT key, trace_id, (('0x' || link.high)::UBIGINT::UHUGEINT << 64) | ('0x' || link.low)::UBIGINT AS linked_id,
    ${idOf('linked_id', "('0x' || link.span)::UBIGINT")} AS link_id
  FROM (
    SELECT key, trace_id, regexp_extract(hex(rest), '^(?:..)*?6A(?:..){1,4}0A10(.{16})(.{16})1208(.{16})', ['high', 'low', 'span']) AS link
    FROM spans WHERE kind = ${CONSUMER} AND rest IS NOT NULL
  ) WHERE link.span <> ''`;

/** A service is known by the id of its first source: numbers compare and group quicker than names. */
const SERVICE_IDS = sql`SELECT id AS source_id, min(id) OVER (PARTITION BY service) AS service_id FROM ${SOURCES}`;

/** `entries` begin a service's work; `exits` are client and producer spans, with the service that answered. */
function entriesAndExits(filter: Sql, isOwn: Sql, extraColumns: Sql): Sql {
  const parentId = idOf('trace_id', 'nullif(parent_span_id, 0)');
  return sql`
    found AS NOT MATERIALIZED (
      SELECT * REPLACE (CASE WHEN ${IS_TIMED} THEN duration END AS duration), ${idOf('trace_id', 'span_id')} AS id
      FROM spans JOIN (${SERVICE_IDS}) USING (source_id) WHERE ${filter}
    ),
    causes AS NOT MATERIALIZED (SELECT id AS cause_id, service_id AS counterpart_id, kind AS cause_kind FROM found),
    effects AS (
      SELECT found.*, ${parentId} AS cause_id, NULL AS peer FROM found WHERE kind <> ${CONSUMER}
      UNION ALL
      SELECT found.*, coalesce(link_id, ${parentId}), ${peerEntries()}
      FROM found LEFT JOIN (SELECT key, link_id FROM (${CONSUMER_LINKS})) USING (key) WHERE kind = ${CONSUMER}
    ),
    pairs AS MATERIALIZED (
      SELECT service_id, counterpart_id, kind, peer, status, duration ${extraColumns}, ${isOwn} AS is_own,
        CASE WHEN cause_kind BETWEEN ${CLIENT} AND ${PRODUCER} THEN cause_id END AS exit_id,
        CASE WHEN counterpart_id <> service_id THEN TRUE WHEN cause_id IS NULL THEN TRUE
          ELSE (kind = ${SERVER} OR kind = ${CONSUMER}) AND kind IS DISTINCT FROM cause_kind END AS is_entry,
        kind = ${CLIENT} AND cause_kind = ${CLIENT} AS is_nested
      FROM effects LEFT JOIN causes USING (cause_id)
    ),
    entries AS (SELECT service_id, counterpart_id, kind, peer, status, duration ${extraColumns} FROM pairs WHERE is_entry AND is_own),
    answers AS (
      SELECT exit_id AS id, max(CASE WHEN is_entry THEN service_id END) AS counterpart_id, max(kind) AS answer_kind
      FROM pairs WHERE exit_id IS NOT NULL AND (is_entry OR is_nested) GROUP BY exit_id
    ),
    exits AS (
      SELECT service_id, counterpart_id, kind, ${peerEntries()} AS peer, status, duration ${extraColumns}
      FROM found LEFT JOIN answers USING (id)
      WHERE kind BETWEEN ${CLIENT} AND ${PRODUCER} AND ${isOwn} AND CASE
        WHEN answer_kind IS NULL OR answer_kind = ${CONSUMER} OR kind = ${PRODUCER} THEN TRUE
        -- Answered calls only tell which service is at which address, and a sample does for that.
        WHEN counterpart_id IS NOT NULL THEN id % (SELECT count(*) // ${ADDRESS_SAMPLE} + 1 FROM pairs)::UBIGINT = 0
        -- A client span around another is the same call, and counts only if it names a database or a queue.
        ELSE ${anyOf([...PEER_KEYS.database, ...PEER_KEYS.broker].map(hasAttribute))} END
    )`;
}

/** What the query has besides, to tally by operation. */
const BY_OPERATION = {
  columns: raw(', name, trace_id, time'),
  named: (table: Sql): Sql => sql`${table} LEFT JOIN (
    SELECT service_id, name, name AS operation FROM spans JOIN (${SERVICE_IDS}) USING (source_id) GROUP BY service_id, name
    QUALIFY row_number() OVER (PARTITION BY service_id ORDER BY count(*) DESC, name) <= ${MAX_OPERATIONS_PER_SERVICE}
  ) USING (service_id, name)`,
  buckets: sql`, operation, max({duration: duration, id: trace_id}) FILTER (duration IS NOT NULL) AS slowest,
    max({time: time, id: trace_id}) FILTER (status = ${STATUS_ERROR}) AS failed`,
  merged: raw(', operation, max(slowest) AS slowest, max(failed) AS failed'),
  tallies: raw(', operation, max(slowest).id AS slowest, max(failed).id AS failed'),
};
const NOTHING = raw('');
const IN_ALL = {
  columns: NOTHING,
  named: (table: Sql): Sql => table,
  buckets: NOTHING,
  merged: NOTHING,
  tallies: NOTHING,
};

interface TallyRow extends Pick<
  Tally,
  'direction' | 'service' | 'isMessage' | 'errors' | 'untimed' | 'durations' | 'counts'
> {
  counterpart: string | null;
  peer: string | null;
  operation?: string | null;
  slowest?: bigint;
  failed?: bigint | null;
}

function readTally({ counterpart, peer, operation, slowest, failed, ...row }: TallyRow): Tally {
  const entries = (peer ?? '')
    .split(KEY)
    .slice(1)
    .map((entry) => entry.split(VALUE));
  return {
    ...row,
    counterpart: counterpart ?? undefined,
    peer: Object.fromEntries(entries.map(([key = '', text = '']) => [key, unescapeText(text).slice(0, MAX_PEER_TEXT)])),
    operation: operation ?? undefined,
    slowestTraceId: slowest ? traceIdText(slowest) : undefined,
    failedTraceId: failed ? traceIdText(failed) : undefined,
  };
}

/** Which of a service's operations are its commonest is known only for the whole session. */
async function hasTooManyOperations(database: Database, session: SlicedSession): Promise<boolean> {
  const crowded = await session.summarise({
    name: 'operation names',
    partial: () => sql`
      SELECT * FROM (SELECT DISTINCT service_id, name FROM spans JOIN (${SERVICE_IDS}) USING (source_id))
      QUALIFY row_number() OVER (PARTITION BY service_id) <= ${MAX_OPERATIONS_PER_SERVICE + 1}`,
    merge: (names) =>
      database.all(
        sql`SELECT 1 FROM (${names}) GROUP BY service_id HAVING count(DISTINCT name) > ${MAX_OPERATIONS_PER_SERVICE}`,
      ),
  });
  return crowded.length > 0;
}

export async function listTallies(
  database: Database,
  search: Search,
  detail: 'by-operation' | 'in-all',
): Promise<Tally[]> {
  const extra = detail === 'by-operation' ? BY_OPERATION : IN_ALL;
  const buckets = (table: string): Sql => sql`
    SELECT service_id, counterpart_id, kind, peer, (ln(duration::DOUBLE + 1) * 100)::SMALLINT AS bucket,
      max(duration)::DOUBLE AS longest, count(*)::DOUBLE AS size, count_if(status = ${STATUS_ERROR})::DOUBLE AS errors ${extra.buckets}
    FROM ${extra.named(raw(table))} GROUP BY ALL`;
  const sliced = await summariesOf(database).sliceIfRepeated(detail, search);
  const session =
    detail === 'by-operation' && sliced.isSliced && (await hasTooManyOperations(database, sliced))
      ? new SlicedSession(database, search)
      : await sliced.withLinked('consumer links', sql`SELECT trace_id, linked_id FROM (${CONSUMER_LINKS})`);
  const rows = await session.summarise<TallyRow>({
    name: `tallies ${detail}`,
    partial: async (portion) => sql`
      WITH ${entriesAndExits(sql`${traceFilter(portion.search)} AND ${await portion.oneCopyEach()}`, portion.isOwn, extra.columns)}
      -- As lists, since a peer's text on every bucket would make the rows too large to remember.
      SELECT direction, service_id, counterpart_id, kind, peer, list(bucket) AS buckets, list(longest) AS longests,
        list(size::INTEGER) AS sizes, list(errors::INTEGER) AS failures ${extra.merged}
      FROM (SELECT 'in' AS direction, * FROM (${buckets('entries')}) UNION ALL SELECT 'out', * FROM (${buckets('exits')}))
      GROUP BY ALL`,
    merge: (partial) =>
      database.all(sql`
        WITH buckets AS (
          SELECT direction, service_id, counterpart_id, kind, peer, bucket,
            max(longest) AS longest, sum(size)::DOUBLE AS size, sum(errors) AS errors ${extra.merged}
          FROM (
            SELECT * EXCLUDE (buckets, longests, sizes, failures), unnest(buckets) AS bucket,
              unnest(longests) AS longest, unnest(sizes) AS size, unnest(failures) AS errors
            FROM (${partial})
          ) GROUP BY ALL
        )
        SELECT direction, own.service, other.service AS counterpart, kind IN (${PRODUCER}, ${CONSUMER}) AS "isMessage", peer,
          sum(errors)::DOUBLE AS errors, coalesce(sum(size) FILTER (longest IS NULL), 0) AS untimed,
          coalesce(list(longest) FILTER (longest IS NOT NULL), []) AS durations,
          coalesce(list(size) FILTER (longest IS NOT NULL), []) AS counts ${extra.tallies}
        FROM buckets JOIN (${NAMED_SOURCES}) own ON own.id = service_id LEFT JOIN (${NAMED_SOURCES}) other ON other.id = counterpart_id
        GROUP BY ALL ORDER BY sum(size) DESC, 1, 2, 3, 5 LIMIT ${MAX_TALLIES}`),
  });
  return rows.map(readTally);
}
