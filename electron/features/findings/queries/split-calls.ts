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
import type { Scope } from './scope';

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

/** Pairs each unanswered call with the first trace that another service began for the same request while it lasted. */
export async function readSplitCalls(scope: Scope): Promise<SplitCalls[]> {
  const isCall = sql`kind = ${kind('client')} AND ${anyOf(['url.full', 'http.url', 'rpc.method'].map(hasAttribute))}`;
  const [anyCall] = await scope.database.all(sql`SELECT 1 FROM spans WHERE ${isCall} LIMIT 1`);
  if (!anyCall) return [];
  const rows = await scope.database.all<Omit<SplitCalls, 'isFromBrowser'> & { source_id: number }>(sql`
    WITH unanswered AS (
      SELECT * FROM (SELECT *, ${OWN_ID} AS id FROM ${rowsOf(scope, 'traces')} AND ${isCall})
      ANTI JOIN (SELECT ${PARENT_ID} AS id FROM spans WHERE kind IN (${kind('server')}, ${kind('client')})) USING (id)
    ),
    located AS (
      SELECT key, source_id, span_id, ${TIMES}, ${requestOf(afterHost(FULL_URL))} AS request, ${HTTP_METHOD} AS method,
        coalesce(${authorityOf(FULL_URL)}, concat_ws(':', ${firstText('server.address', 'net.peer.name')}, ${PORT})) AS address
      FROM unanswered
    ),
    calls AS (
      SELECT located.*, service, count(*) OVER (PARTITION BY service, address) AS unanswered
      FROM located JOIN ${SOURCES} ON id = source_id
    ),
    roots AS (
      SELECT found.*, service FROM (
        SELECT key, source_id, rest, ${TIMES}, ${requestOf(SERVED_PATH)} AS request, ${HTTP_METHOD} AS method,
          ${firstText('server.address', 'net.host.name')} AS host, ${firstText('server.port', 'net.host.port')} AS port
        FROM spans WHERE kind = ${kind('server')} AND coalesce(parent_span_id, 0) = 0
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
    GROUP BY ALL ORDER BY count DESC LIMIT ${MAX_GROUPS}`);
  const sourceOf = await readSources(
    scope.database,
    rows.map((row) => row.source_id),
  );
  return rows.map(({ source_id, ...row }) => ({ ...row, isFromBrowser: isBrowser(sourceOf(source_id)) }));
}
