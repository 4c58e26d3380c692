import { existsSync, readdirSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openSandboxDatabase } from '../../../electron/features/sql/sandbox/sandbox-database';
import { tempFolder, testEngine } from '../../support/engine';
import { startProduct } from '../../support/product';
import { log, logs, span, traces } from '../../support/telemetry';
import { query, refusal } from './support';

const ENDLESS = 'SELECT sum(hash(i, name)) FROM spans, range(1_000_000_000_000_000) AS numbers(i)';
const polling = { timeout: 40_000 };

/** Statements aimed at a file and a server of the test's own, and a check that neither was touched. */
async function bait() {
  const folder = await tempFolder();
  const file = join(folder, 'private.csv');
  await writeFile(file, 'a\n1\n');
  let requests = 0;
  const server = createServer((_, response) => response.end(String(++requests))).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    statements: [
      `FROM '${file}'`,
      `FROM read_csv('${origin}/a.csv')`,
      `COPY (SELECT 2) TO '${file}'`,
      `ATTACH '${join(folder, 'new.duckdb')}'`,
      `INSTALL made_up FROM '${origin}'`,
    ],
    async expectUntouched() {
      expect([readdirSync(folder), await readFile(file, 'utf8'), requests]).toEqual([['private.csv'], 'a\n1\n', 0]);
    },
  };
}

test('what is not a query of the session gets a 400, and touches nothing', async () => {
  const [engine, { statements, expectUntouched }] = await Promise.all([testEngine(), bait()]);
  await engine.send(traces([span()]));
  for (const sql of [...statements, 'DELETE FROM spans']) expect((await refusal(engine, sql))[0], sql).toBe(400);
  expect(await refusal(engine, 'SELECT attrs0 FROM spans')).toEqual([
    400,
    expect.stringContaining('"attrs0" not found'),
  ]);
  expect(await refusal(engine, 'SELECT 1', { session: 'x' })).toEqual([400, expect.stringContaining('"session"')]);
  expect((await query(engine, 'SELECT count(*) FROM spans')).rows).toEqual([[1]]);
  await expectUntouched();
});

test("the sandbox's database refuses the same without the check", async () => {
  const { statements, expectUntouched } = await bait();
  const connection = await openSandboxDatabase(await tempFolder());
  for (const sql of [...statements, 'SET enable_external_access = true']) {
    await expect(connection.run(sql), sql).rejects.toThrow(/disabled|external access/);
  }
  await expectUntouched();
});

test('a result says at which limit it was cut, and a late error is not taken for its end', async () => {
  const engine = await testEngine();
  expect(await query(engine, 'FROM range(1_000_000_000_000)', '', { limit: 2 })).toMatchObject({
    rows: [[0], [1]],
    truncated: 'rows',
  });
  expect(await query(engine, 'FROM range(2)', '', { limit: 2 })).not.toHaveProperty('truncated');
  const wide = await query(engine, "SELECT repeat('x', 5_000_000) FROM range(5)");
  expect([wide.rows.length, wide.truncated]).toEqual([3, 'bytes']);
  const late = "SELECT if(range = 90000, error('late'), 1) FROM range(99999)";
  expect(await refusal(engine, late, { limit: 100_000 })).toEqual([400, expect.stringContaining('late')]);
});

test('records too large to copy beside ingest are refused, unless their long column is left out', async () => {
  const engine = await testEngine();
  for (let i = 0; i < 15; i++) await engine.send(logs([log({ body: 'x'.repeat(3_500_000) })]));
  expect(await refusal(engine, 'SELECT max(body) FROM logs')).toEqual([422, expect.stringContaining('too large')]);
  expect((await query(engine, 'SELECT count(severity) FROM logs')).rows).toEqual([[15]]);
});

test('a query that takes too long, or too much memory, ends alone', async () => {
  const engine = await testEngine();
  await engine.send(traces([span()]));
  expect(await refusal(engine, ENDLESS, { timeoutSeconds: 1 })).toEqual([422, expect.stringContaining('limit of 1 s')]);
  // DuckDB counts the memory of the first, and not of the second.
  for (const sql of [
    'SELECT list(range) FROM range(10_000_000_000)',
    "SELECT repeat('x', 1_000_000) FROM range(2048)",
  ]) {
    const answer = refusal(engine, sql, { timeoutSeconds: 600 });
    await engine.send(traces([span()]));
    expect(await answer).toEqual([422, expect.stringContaining('memory')]);
  }
  expect((await query(engine, 'SELECT count(*) FROM spans')).rows).toEqual([[3]]);
}, 180_000);

test.each(['SIGTERM', 'SIGKILL'] as const)(
  'ingest goes on beside endless queries, which end with their clients or at %s, leaving no file',
  async (signal) => {
    const temp = await tempFolder();
    const product = await startProduct({ env: { TMPDIR: temp, TEMP: temp } });
    onTestFinished(async () => void (await product.stop()));
    await product.send(traces([span()]));
    const copies = () => readdirSync(temp, { recursive: true }).filter((name) => name.includes('spans.parquet')).length;
    const start = (leaves?: AbortSignal) =>
      fetch(`${product.origin}/api/sql`, {
        method: 'POST',
        headers: { authorization: `Bearer ${product.token}` },
        body: JSON.stringify({ sql: ENDLESS, timeoutSeconds: 600 }),
        signal: leaves,
      }).catch(() => undefined);

    const leaving = new AbortController();
    for (let i = 0; i < 4; i++) void start(leaving.signal);
    await expect.poll(copies, polling).toBe(2);
    await product.send(traces([span()]));
    expect((await product.get('/api/traces')).total).toBe(2);
    leaving.abort();
    expect((await query(product, 'SELECT count(*) FROM spans')).rows).toEqual([[2]]);
    await expect.poll(() => readdirSync(temp), polling).toEqual([]);

    void start();
    await expect.poll(copies, polling).toBe(1);
    const [root] = readdirSync(temp);
    await product.stop(signal);
    await expect.poll(() => existsSync(join(temp, root!)), polling).toBe(false);
  },
  180_000,
);
