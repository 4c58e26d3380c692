/** The spans and keys of each preset, by current and older semantic conventions. */
import { hasAttribute } from '../../../store/database/attribute-sql';
import { anyOf, raw, sql, TRUE } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import type { PresetName } from '../../../store/settings/schemas/names';
import { PATH_REWRITES } from '../../findings/analysis/rules/repeated-query';
import { normalisedStatement, STATEMENT, STATEMENT_KEYS } from '../../findings/queries/repeats';
import {
  afterHost,
  authorityOf,
  firstText,
  FULL_URL,
  HTTP_METHOD,
  kind,
  OWN_ID,
  PARENT_ID,
  rewritten,
  RPC_METHOD,
} from '../../findings/queries/scope';
import { PEER_KEYS } from '../../services/analysis/peers';
import { dimensionOf } from './dimensions';
import type { Dimension } from './dimensions';

const SERVICE = dimensionOf('traces', 'service');

const nonEmpty = (text: Sql): Sql => sql`nullif(${text}, '')`;

/** Without its query, and with `{id}` for each id. */
const PATH = rewritten(
  sql`regexp_replace(coalesce(${firstText('url.path', 'http.target')}, ${afterHost(FULL_URL)}), '(?s)[?#].*', '')`,
  PATH_REWRITES,
);

/** NULL without a path. */
const request = (path: Sql): Sql => sql`coalesce(${HTTP_METHOD} || ' ', '') || ${path}`;
const PATH_REQUEST = request(sql`regexp_replace(${PATH}, '^$', '/')`);

/** An HTTP span without a route is named after its method alone. */
const TELLING_NAME = raw(`CASE WHEN NOT regexp_matches(name, '^(?:HTTP )?[A-Z]*$') THEN name END`);

const ENDPOINT = sql`coalesce(
  ${request(nonEmpty(firstText('http.route')))}, ${RPC_METHOD}, ${TELLING_NAME}, ${PATH_REQUEST}, name)`;

const CALL = sql`coalesce(${RPC_METHOD}, ${request(nonEmpty(firstText('url.template')))}, ${PATH_REQUEST}, name)`;

/** The web's default ports are left out, since one SDK writes them and another does not. */
const HOST = sql`regexp_replace(coalesce(
  ${nonEmpty(authorityOf(FULL_URL))},
  ${firstText('server.address', 'net.peer.name', 'network.peer.address', 'net.sock.peer.addr', 'net.peer.ip')}
    || coalesce(':' || ${firstText(...PEER_KEYS.port)}, ''),
  ${firstText('http.host', ...PEER_KEYS.service)}), ':(?:80|443)$', '')`;

const HAS_STATEMENT = anyOf(STATEMENT_KEYS.map(hasAttribute));
const IS_ABOUT_DATABASE = anyOf([HAS_STATEMENT, ...PEER_KEYS.database.map(hasAttribute)]);

/** A library and the driver under it often both record a call. The outer span stands for the two. */
function eachCallOnce(isCall: Sql): Sql {
  return sql`${isCall} AND coalesce(${PARENT_ID}, 0) NOT IN (
    SELECT ${PARENT_ID} FROM spans WHERE ${isCall} AND ${PARENT_ID} IN (SELECT ${OWN_ID} FROM spans WHERE ${isCall})
    GROUP BY 1 HAVING count(DISTINCT span_id) = 1)`;
}

/** In a key-value store the id is part of the key, as in `GET cart:a17`. */
const withoutKeyIds = (statement: Sql): Sql => rewritten(statement, [[String.raw`\b:[\w-]*\d[\w-]*`, ':?']]);

const IS_OUTGOING = sql`kind NOT IN (${kind('server')}, ${kind('consumer')})`;

export const PRESET_QUERIES: Record<PresetName, { filter: Sql; dimensions: Dimension[] }> = {
  endpoints: {
    filter: sql`kind = ${kind('server')}`,
    dimensions: [SERVICE, { key: 'endpoint', own: ENDPOINT }],
  },
  database: {
    // A connection or a transaction around a statement has no statement of its own, and is no second record of it.
    filter: sql`${IS_OUTGOING} AND ${IS_ABOUT_DATABASE} AND (
      NOT ${HAS_STATEMENT} OR ${eachCallOnce(sql`${IS_OUTGOING} AND ${HAS_STATEMENT}`)})`,
    dimensions: [
      SERVICE,
      { key: 'database', own: firstText(...PEER_KEYS.database) },
      {
        key: 'statement',
        own: sql`coalesce(${nonEmpty(STATEMENT)}, name)`,
        rewrite: (text) => normalisedStatement(withoutKeyIds(text)),
      },
    ],
  },
  outside: {
    filter: eachCallOnce(
      sql`kind = ${kind('client')} AND NOT ${IS_ABOUT_DATABASE} AND NOT ${anyOf(PEER_KEYS.broker.map(hasAttribute))}`,
    ),
    dimensions: [SERVICE, { key: 'host', own: HOST }, { key: 'call', own: CALL }],
  },
  // Each call's one span, and its model, come from `modelCalls`.
  models: { filter: TRUE, dimensions: [{ key: 'model', own: raw('call_model'), isPlain: true }] },
};
