/** Nothing here is run: the check only parses. */
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { allowedFunctions, checkQuery } from '../../../electron/features/sql/sandbox/check-query';
import { lookedUpKeys } from '../../../electron/features/sql/sandbox/looked-up-keys';

const connection = await (await DuckDBInstance.create()).connect();
const functions = await allowedFunctions(connection);
const check = (sql: string) => checkQuery(connection, sql, functions);

test.each([
  "select 'drop table spans; copy' /* attach */ -- ; pragma",
  'FROM "SPANS";',
  'VALUES (1), (2)',
  'DESCRIBE spans',
  'SUMMARIZE SELECT name FROM logs AS l',
  'WITH a AS (FROM spans), b AS (FROM a) SELECT (SELECT 1 FROM b) FROM a UNION FROM b',
  'WITH RECURSIVE up AS (FROM spans UNION FROM up) FROM up',
  'FROM spans, unnest(events), range(3), json_each(name)',
  "PIVOT spans ON status IN ('ok', 'error') USING count(*)",
  "SELECT name.lower(), [x + 1 FOR x IN [1]], lag(name) OVER (), sum(1) OVER (), now() - INTERVAL 5 MINUTE, random(), name LIKE 'a%', name SIMILAR TO 'a', time AT TIME ZONE 'CET', extract(hour FROM time), attributes['a'] ->> 'b', 'a' IN attributes, trim(name), current_date FROM spans",
])('lets through %s', (sql) => expect(check(sql)).resolves.toHaveLength(1));

const refuses = (message: RegExp, queries: string[]) =>
  test.each(queries)('refuses %j', (sql) => expect(check(sql)).rejects.toThrow(message));

refuses(/^Only a query can run here/, [
  ...['DELETE FROM spans', "UPDATE spans SET name = ''", 'INSERT INTO logs FROM logs', 'DROP VIEW spans'],
  ...['CREATE TEMP TABLE t AS SELECT 1', 'CREATE MACRO m() AS 1', 'WITH a AS (SELECT 1) DELETE FROM spans'],
  ...["ATTACH ':memory:'", "COPY spans TO 'made-up.csv'", "EXPORT DATABASE 'made-up'", 'INSTALL made_up', 'LOAD json'],
  ...['SET threads = 1', 'RESET threads', 'PRAGMA version', 'CALL range(1)', 'CHECKPOINT', 'BEGIN', 'USE main'],
  ...['EXPLAIN ANALYZE SELECT 1', 'PREPARE p AS SELECT 1', 'SELECT 1; DROP VIEW spans'],
]);
refuses(/one query at a time/, ['SELECT 1; SELECT 2']);
refuses(/is empty/, ['', ' ; ', '-- nothing']);
refuses(/NUL/, ['SELECT 1\0; DROP VIEW spans']);
refuses(/no parameters/, ['SELECT $1']);
refuses(/syntax error[^]*LINE 1: SELEC/, ['SELEC 1']);
refuses(/PIVOT needs its values listed/, ['PIVOT spans ON status']);
refuses(/DESCRIBE lists/, ['SHOW TABLES', 'SHOW ALL TABLES', 'SHOW DATABASES']);
refuses(/"span" \(did you mean "spans"\?\)/, ['FROM span']);
refuses(/^There is no view/, [
  ...['FROM points', 'FROM extracts.spans', "FROM 'made-up.csv'", 'FROM information_schema.tables', 'DESCRIBE sources'],
  'WITH duckdb_views AS (FROM duckdb_views) FROM duckdb_views',
  'WITH RECURSIVE duckdb_views AS (FROM duckdb_views UNION SELECT 1) FROM duckdb_views',
  'WITH a AS (FROM duckdb_views), duckdb_views AS (SELECT 1) FROM a',
  'FROM (WITH duckdb_views AS (SELECT 1) FROM duckdb_views), duckdb_views',
  'WITH "extracts.spans" AS (SELECT 1) FROM extracts.spans',
  'SELECT 1 UNION SELECT 2 UNION FROM duckdb_views',
  'FROM spans JOIN logs ON EXISTS (FROM duckdb_views) ORDER BY 1',
  'FROM spans ORDER BY 1 LIMIT (FROM duckdb_views)',
  'FROM range((FROM duckdb_views))',
  'VALUES ((FROM duckdb_views))',
  'UNPIVOT duckdb_views ON a',
]);
refuses(/^FROM can't call/, [
  ...["FROM read_text('made-up')", "FROM glob('made-up')", 'FROM duckdb_databases()', 'FROM duckdb_settings()'],
  ...[
    "FROM query('SELECT 1')",
    "FROM query_table('spans')",
    'FROM enable_logging()',
    'FROM spans, LATERAL checkpoint()',
  ],
]);
refuses(/^There is no function/, [
  ...["SELECT current_setting('threads')", "SELECT ('threads').CURRENT_SETTING()", "SELECT getenv('MADE_UP')"],
  ...['SELECT pg_get_viewdef(1)', "SELECT json_serialize_plan('SELECT 1')", "SELECT write_log('a')"],
  ...["SELECT list_transform(['a'], lambda x: current_setting(x))", "FROM range(current_setting('threads'))"],
]);

test('finds the keys of a query that only looks attributes up', async () => {
  const sql = "SELECT s.Attributes['a'], count(*) FROM spans s JOIN logs USING (time) WHERE logs.attributes['b'] > ''";
  expect(lookedUpKeys(await check(sql))).toEqual(['a', 'b']);
});

test.each([
  ...[
    'attributes FROM spans',
    'attributes[name] FROM spans',
    'attributes.b FROM spans',
    'ATTRIBUTES.map_keys() FROM spans',
  ],
  ...['* FROM spans', "COLUMNS('attr') FROM spans", '#11 FROM spans', 'spans FROM spans', 'S.to_json() FROM spans s'],
  ...['1 FROM spans NATURAL JOIN logs', '1 FROM spans JOIN logs USING (time, attributes)', 'k FROM logs l(a, b, k)'],
  "ok FROM spans PIVOT (count(*) FOR status IN ('ok'))",
])("keeps whole maps for SELECT attributes['a'], %s", async (rest) => {
  expect(lookedUpKeys(await check(`SELECT attributes['a'], ${rest}`))).toBeUndefined();
});
