import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeJson } from '../../electron/otlp/json/codec';
import { tempFolder, testEngine } from '../support/engine';
import { runCli } from '../support/product';
import { itemsIn, span, traces } from '../support/telemetry';

const CLUSTER = join(import.meta.dirname, '../fixtures/manifests/cluster.yaml');

async function capture() {
  const path = join(await tempFolder(), 'capture.json');
  await writeFile(
    path,
    encodeJson(traces([span({ name: 'GET /healthz' }), span({ name: 'pay', attrs: { 'db.password': 'hunter2' } })])),
  );
  return path;
}

test('import --config prints the report of each config, with no app running', async () => {
  const args = ['import', await capture(), '--data-dir', await tempFolder()];
  const { code, stdout } = await runCli([...args, '--config', `${CLUSTER}#relay`, '--compare', `${CLUSTER}#gateway`]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/otlp\/vendor +traces +2 → 1 \(−50%\)/);
  expect(stdout).toContain('dropped 1: name == "GET /healthz"');
  expect(stdout).toContain('filter/noise: condition name == "GET /readyz" (tried 1 time)');
  expect(stdout).toContain('test sends a password in db.password: 1 span to otlp/vendor');
  expect(stdout).toMatch(
    /What would be sent: cluster.yaml#relay → cluster.yaml#gateway\n.*\notlp\/vendor +traces +1 → 2/,
  );
  expect(stdout).not.toContain('hunter2');

  const unchosen = await runCli([...args, '--config', CLUSTER]);
  expect([unchosen.code, unchosen.stderr]).toEqual([1, expect.stringContaining('OpenTelemetryCollector/gateway')]);
});

test("with the app running, it takes this shell's variables, and gives JSON", async () => {
  const engine = await testEngine();
  const set = 'processors.filter/noise.traces.span=["${env:RULE}"]';
  const args = [
    'import',
    await capture(),
    '--data-dir',
    engine.dataDir,
    '--config',
    `${CLUSTER}#relay`,
    '--set',
    set,
    '--json',
  ];
  const namesAfter = async (RULE: string) => {
    const { sessionId, reports } = JSON.parse((await runCli(args, { RULE })).stdout);
    const names = itemsIn(await engine.exported({ session: sessionId })).map(({ name }) => name);
    expect(reports[0].exporters[0].after.items).toBe(names.length);
    return names;
  };
  expect(await namesAfter('name == "pay"')).toEqual(['GET /healthz']);
  expect(await namesAfter('name != ""')).toEqual([]);
});
