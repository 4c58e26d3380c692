import { STATUS_ERROR } from '../../../otlp/model';
import { unescapeText } from '../../../store/database/attribute-columns';
import { hasAttribute } from '../../../store/database/attribute-sql';
import { anyOf, raw, sql, TRUE } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import { MIN_REPEATS, PATH_REWRITES, STATEMENT_REWRITES } from '../analysis/rules/repeated-query';
import type { Repeats } from '../analysis/rules/repeated-query';
import {
  afterHost,
  authorityOf,
  firstText,
  FULL_URL,
  HTTP_METHOD,
  kind,
  MAX_GROUPS,
  mostExamples,
  OWN_ID,
  PARENT_ID,
  rewritten,
  rowsOf,
  RPC_METHOD,
} from './scope';
import type { Inquiry, Scope } from './scope';

export const STATEMENT_KEYS = ['db.query.text', 'db.statement', 'db.query.summary'];
export const STATEMENT = firstText(...STATEMENT_KEYS);
export const normalisedStatement = (text: Sql): Sql => sql`trim(${rewritten(text, STATEMENT_REWRITES)})`;

const HTTP_STATUS = sql`TRY_CAST(${firstText('http.response.status_code', 'http.status_code')} AS INTEGER)`;
const IS_RETRY = sql`(
  coalesce(${firstText('http.request.resend_count')}, '0') <> '0' OR coalesce(${HTTP_STATUS} = 429 OR ${HTTP_STATUS} >= 500, FALSE))`;
const IS_ENTRY = sql`kind IN (${kind('server')}, ${kind('consumer')})`;
const MAY_BE_CALL = sql`NOT ${IS_ENTRY} AND status <> ${STATUS_ERROR} AND parent_span_id <> 0
  AND ${anyOf([...STATEMENT_KEYS, 'url.full', 'http.url', 'rpc.method'].map(hasAttribute))}`;
/** Below this, calls are counted under their own parent. */
const DEEPEST_WRAPPER = 64;

/**
 * Defines `requests`: for each span of the `crowded` traces, the one that began its service's work, however many spans
 * an ORM or a framework put in between. A parent that has not arrived stands in for it.
 */
const REQUESTS = sql`
  members AS MATERIALIZED (
    SELECT ${OWN_ID} AS id, ${PARENT_ID} AS parent_id, name, service, ${IS_ENTRY} OR coalesce(parent_span_id, 0) = 0 AS is_entry
    FROM spans SEMI JOIN crowded USING (trace_id) JOIN ${SOURCES} ON sources.id = source_id
  ),
  requests AS (
    SELECT own.id, own.service, 0 AS depth,
      CASE WHEN own.is_entry OR parent.id IS NOT NULL THEN own.id ELSE own.parent_id END AS request
    FROM members own LEFT JOIN members parent ON parent.id = own.parent_id
    WHERE own.is_entry OR parent.service IS DISTINCT FROM own.service
    UNION
    SELECT members.id, members.service, depth + 1, request
    FROM requests JOIN members ON parent_id = requests.id AND members.service = requests.service
    WHERE NOT is_entry AND depth < ${DEEPEST_WRAPPER}
  )`;

/** Attributes are read only in traces with enough calls, and each distinct text is normalised once. */
async function runsIn(scope: Scope, inquiry: Inquiry): Promise<Sql | undefined> {
  const crowded = sql`SELECT trace_id FROM spans WHERE ${inquiry.inTrace ?? TRUE} AND ${MAY_BE_CALL} GROUP BY trace_id HAVING count(*) >= ${MIN_REPEATS}`;
  if ((await scope.database.all(sql`${crowded} LIMIT 1`)).length === 0) return undefined;
  return sql`
    WITH RECURSIVE crowded AS MATERIALIZED (${crowded}), ${REQUESTS},
    candidates AS MATERIALIZED (
      SELECT key, source_id, ${OWN_ID} AS id, ${PARENT_ID} AS parent_id, time, duration, ${STATEMENT} AS statement,
        CASE WHEN kind = ${kind('client')} THEN ${RPC_METHOD} END AS rpc,
        CASE WHEN kind = ${kind('client')} THEN ${FULL_URL} END AS url,
        ${HTTP_METHOD} AS method, hash(statement, rpc, url, method) AS spelling
      FROM (SELECT * FROM ${rowsOf(scope, 'traces')} AND ${MAY_BE_CALL}) SEMI JOIN crowded USING (trace_id)
      WHERE NOT ${IS_RETRY} AND NOT ${hasAttribute('db.operation.batch.size')} AND coalesce(statement, rpc, url) <> ''
    ),
    -- A library and the driver under it often both record a call.
    wrappers AS (SELECT parent_id FROM candidates WHERE parent_id IN (SELECT id FROM candidates) GROUP BY 1 HAVING count(*) = 1),
    calls AS (
      SELECT candidates.*, coalesce(request, parent_id) AS request
      FROM candidates ANTI JOIN wrappers USING (parent_id)
      LEFT JOIN (SELECT id, min(request) AS request FROM requests GROUP BY id) USING (id)
    ),
    texts AS (
      SELECT spelling, CASE WHEN statement IS NULL THEN 'request' ELSE 'statement' END AS type, coalesce(
        ${normalisedStatement(raw('statement'))}, rpc,
        concat_ws(' ', method, ${authorityOf(raw('url'))} || ${rewritten(afterHost(raw('url')), PATH_REWRITES)})) AS text
      FROM (SELECT DISTINCT ON (spelling) spelling, statement, rpc, url, method FROM candidates)
    ),
    spaced AS (
      SELECT request, service, type, text, key, time,
        lead(time::DOUBLE) OVER (PARTITION BY request, service, type, text ORDER BY time, key) - time - duration AS idle
      FROM calls JOIN texts USING (spelling) JOIN ${SOURCES} ON sources.id = source_id
    ),
    runs AS (
      SELECT request AS id, service, type, text, count(*)::DOUBLE AS repeats, arg_min(key, (time, key))::DOUBLE AS key,
        ${inquiry.inTrace ? sql`min(key::DOUBLE, ${mostExamples(inquiry)})` : raw('[]::DOUBLE[]')} AS keys,
        quantile_disc(idle, 0.75) >= 9e8 AS "isPaced"
      FROM spaced GROUP BY request, service, type, text HAVING count(*) >= ${MIN_REPEATS}
    ),
    names AS (SELECT id, min(name) AS name FROM members SEMI JOIN runs USING (id) GROUP BY id)
    SELECT * EXCLUDE (id) FROM runs LEFT JOIN names USING (id)`;
}

export async function readRepeats(inquiry: Inquiry): Promise<Repeats[]> {
  const rows = await inquiry.summarise<Repeats>({
    name: 'repeats',
    partial: (scope) => runsIn(scope, inquiry),
    merge: (runs) =>
      inquiry.database.all(sql`
        SELECT service, type, text, "isPaced", coalesce(mode(name ORDER BY name), '') AS "requestName",
          count(*)::DOUBLE AS count, max(repeats) AS most,
          max({repeats: repeats, key: key, keys: keys}, ${mostExamples(inquiry)}) AS examples
        FROM (${runs}) GROUP BY ALL ORDER BY count DESC, 1, 2, 3, 4 LIMIT ${MAX_GROUPS}`),
  });
  return rows.map((row) => ({ ...row, text: unescapeText(row.text) }));
}
