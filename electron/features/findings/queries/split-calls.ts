import { getAttribute } from '../../../otlp/attributes';
import { hasAttribute } from '../../../store/database/attribute-sql';
import { anyOf, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import { readSources } from '../../../store/rows/source-rows';
import type { Source } from '../../../store/rows/source-rows';
import { languageOf } from '../analysis/libraries';
import type { SplitCalls } from '../analysis/rules/broken-propagation';
import { CLOCK_TOLERANCE_NS } from '../analysis/rules/clock-skew';
import {
  afterHost,
  authorityOf,
  firstText,
  FULL_URL,
  HTTP_METHOD,
  kind,
  MAX_GROUPS,
  OWN_ID,
  PARENT_ID,
  rowsOf,
  RPC_METHOD,
} from './scope';
import type { Inquiry, Scope } from './scope';

/** What both ends of a call know it by. */
const requestOf = (target: Sql): Sql =>
  sql`coalesce(${RPC_METHOD}, '/' || ltrim(regexp_extract(${target}, '^[^?#]*'), '/'))`;

const SERVED_PATH = sql`coalesce(${firstText('url.path', 'http.target')}, ${afterHost(FULL_URL)}, ${firstText('http.route')})`;
const PORT = firstText('server.port', 'net.peer.port');
const TIMES = raw('time::HUGEINT AS start, time::HUGEINT + duration AS finish');

function isBrowser({ resource: { attributes }, scope }: Source): boolean {
  const isWebSdk = getAttribute(attributes, 'telemetry.sdk.language') === 'webjs';
  return isWebSdk || languageOf(scope.name) === 'browser' || attributes.some(({ key }) => key.startsWith('browser.'));
}

const IS_CALL = sql`kind = ${kind('client')} AND ${anyOf(['url.full', 'http.url', 'rpc.method'].map(hasAttribute))}`;
const IS_ROOT = sql`kind = ${kind('server')} AND coalesce(parent_span_id, 0) = 0`;

type Row = Omit<SplitCalls, 'isFromBrowser'> & { source_id: number };

async function unansweredCalls(scope: Scope): Promise<Sql | undefined> {
  const [anyCall] = await scope.database.all(sql`SELECT 1 FROM spans WHERE ${IS_CALL} LIMIT 1`);
  if (!anyCall) return undefined;
  return sql`
    SELECT key, source_id, span_id, ${TIMES}, ${requestOf(afterHost(FULL_URL))} AS request, ${HTTP_METHOD} AS method,
      coalesce(${authorityOf(FULL_URL)}, concat_ws(':', ${firstText('server.address', 'net.peer.name')}, ${PORT})) AS address
    FROM (SELECT *, ${OWN_ID} AS id FROM ${rowsOf(scope, 'traces')} AND ${IS_CALL})
    ANTI JOIN (SELECT ${PARENT_ID} AS id FROM spans WHERE kind IN (${kind('server')}, ${kind('client')})) USING (id)`;
}

/** A call and its root are in different traces, and so may be in different slices. Mostly no root is worth reading. */
async function possibleRoots({ database }: Inquiry, calls: Sql, served: Sql): Promise<Sql[]> {
  const [keys] = await database.all<{ first: bigint | null; last: bigint }>(sql`
    SELECT min(first) AS first, max(last) AS last
    FROM (SELECT served.*, service FROM (${served}) served JOIN ${SOURCES} ON id = source_id) served
    JOIN (
      SELECT hash(request) AS request, service, min(start) AS earliest, max(finish) AS latest
      FROM (${calls}) JOIN ${SOURCES} ON id = source_id GROUP BY ALL
    ) called USING (request)
    WHERE served.service <> called.service
      AND last_start >= earliest - ${CLOCK_TOLERANCE_NS} AND first_start <= latest + ${CLOCK_TOLERANCE_NS}`);
  return !keys || keys.first === null ? [] : [sql`${IS_ROOT} AND key BETWEEN ${keys.first} AND ${keys.last}`];
}

async function findRoots(inquiry: Inquiry, calls: Sql): Promise<Row[]> {
  if ((await inquiry.database.all(sql`SELECT 1 FROM (${calls}) LIMIT 1`)).length === 0) return [];
  const [isRoot] = inquiry.inTrace
    ? [IS_ROOT]
    : await inquiry.summarise({
        name: 'served requests',
        partial: () => sql`
          SELECT source_id, hash(${requestOf(SERVED_PATH)}) AS request, min(key) AS first, max(key) AS last,
            min(time) AS first_start, max(time) AS last_start
          FROM spans WHERE ${IS_ROOT} GROUP BY ALL`,
        merge: (served) => possibleRoots(inquiry, calls, served),
      });
  return isRoot ? inquiry.database.all(pairs(calls, isRoot)) : [];
}

/** Pairs each unanswered call with the first trace that another service began for the same request while it lasted. */
function pairs(unanswered: Sql, isRoot: Sql): Sql {
  return sql`
    WITH located AS (${unanswered}),
    calls AS (
      SELECT located.*, service, count(*) OVER (PARTITION BY service, address) AS unanswered
      FROM located JOIN ${SOURCES} ON id = source_id
    ),
    roots AS (
      SELECT found.*, service FROM (
        SELECT key, source_id, rest, ${TIMES}, ${requestOf(SERVED_PATH)} AS request, ${HTTP_METHOD} AS method,
          ${firstText('server.address', 'net.host.name')} AS host, ${firstText('server.port', 'net.host.port')} AS port
        FROM spans WHERE ${isRoot}
      ) found JOIN ${SOURCES} ON id = source_id
    )
    SELECT calls.service AS caller, roots.service AS callee, regexp_replace(address, ':\\d+$', '') AS "calledHost",
      regexp_extract(address, ':(\\d+)$', 1) AS "calledPort", coalesce(host, '') AS host, coalesce(port, '') AS port,
      unanswered::DOUBLE AS unanswered, count(*)::DOUBLE AS count, max(calls.key)::DOUBLE AS "clientKey",
      arg_max(roots.key, calls.key)::DOUBLE AS "rootKey", max(calls.source_id) AS source_id
    FROM (
      SELECT calls.*, start - ${CLOCK_TOLERANCE_NS} AS earliest, served.service AS candidate
      FROM calls JOIN (SELECT DISTINCT service, request FROM roots) served USING (request) WHERE served.service <> calls.service
    ) calls
      ASOF JOIN roots ON candidate = roots.service AND calls.request = roots.request AND earliest <= roots.start
    -- A server may end its span well after the client has its answer, so only its start must lie within the call.
    WHERE roots.start <= calls.finish + ${CLOCK_TOLERANCE_NS} AND coalesce(calls.method = roots.method, TRUE)
      -- A root that links to the call starts a new trace on purpose.
      AND NOT coalesce(contains(hex(rest), lpad(hex(span_id), 16, '0')), FALSE)
    GROUP BY ALL ORDER BY count DESC, "clientKey" DESC, callee LIMIT ${MAX_GROUPS}`;
}

export async function readSplitCalls(inquiry: Inquiry): Promise<SplitCalls[]> {
  const rows = await inquiry.summarise({
    name: 'unanswered calls',
    partial: unansweredCalls,
    merge: (calls) => findRoots(inquiry, calls),
  });
  const sourceOf = await readSources(
    inquiry.database,
    rows.map((row) => row.source_id),
  );
  return rows.map(({ source_id, ...row }) => ({ ...row, isFromBrowser: isBrowser(sourceOf(source_id)) }));
}
