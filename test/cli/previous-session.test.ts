import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder, testEngine } from '../support/engine';
import { counter, numberPoint } from '../support/metric-points';
import { CLI, runCli } from '../support/product';
import { log, logs, metrics, span, traceId, traces } from '../support/telemetry';

const HOLDS = 'The previous session holds 1 span, 2 logs, 0 metric points';

async function restartedApp() {
  const dataDir = await tempFolder();
  const first = await testEngine({ dataDir });
  await first.send(traces([span({ traceId: traceId(1), name: 'checkout' })]), logs([log(), log()]));
  const { sessionId: previous } = await first.status();
  await first.stop();
  // A run that received nothing lies between.
  await (await testEngine({ dataDir })).stop();
  const run = (...args: string[]) => runCli(['--data-dir', dataDir, ...args]);
  return { app: await testEngine({ dataDir }), previous, run };
}

test('after a restart, each command that reads points to the previous session', async () => {
  const { previous, run } = await restartedApp();
  const hint = `The live session is empty. ${HOLDS}: add --session ${previous} to read it.\n`;
  for (const command of ['traces', 'logs', 'metrics', 'findings', 'export']) {
    expect((await run(command)).stderr, command).toContain(hint);
  }
  expect((await run('compare', traceId(1), traceId(1))).stderr).toContain(`${previous}:TRACE_ID`);
  const json = await run('traces', '--json');
  expect([JSON.parse(json.stdout).total, json.stderr]).toEqual([0, hint]);
  expect(await run('export', '--session', previous)).toMatchObject({
    stdout: expect.stringContaining('checkout'),
    stderr: '',
  });
});

test('once telemetry arrives, it does so only for what the live session lacks', async () => {
  const { app, previous, run } = await restartedApp();
  await app.send(traces([span({ traceId: traceId(2) })]));
  expect((await run('traces')).stderr).toBe('');
  expect((await run('metrics')).stderr).toBe('No metrics found.\n');
  expect((await run('logs')).stderr).toContain(`The live session has no logs. ${HOLDS}`);
  expect((await run('export', '--trace', traceId(1))).stderr).toContain(
    `That trace is in the previous session: add --session ${previous}`,
  );
  expect((await run('export', '--trace', traceId(3))).stderr).not.toContain('previous');
});

test('an export of nothing says so, and replaces no file', async () => {
  const { run } = await restartedApp();
  const folder = await tempFolder();
  for (const name of ['run.jsonl', 'run.csv', 'run.jsonl.gz']) {
    const file = join(folder, name);
    await writeFile(file, 'yesterday');
    expect(await run('export', '-o', file)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Nothing to export'),
    });
    expect(await readFile(file, 'utf8')).toBe('yesterday');
  }
  expect(await readdir(folder)).toHaveLength(3);
  expect(await run('export')).toMatchObject({
    code: 0,
    stdout: '',
    stderr: expect.stringContaining('Nothing to export'),
  });
});

test('an agent is pointed there too', async () => {
  const { app, previous } = await restartedApp();
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: [CLI, 'mcp', '--data-dir', app.dataDir] }),
  );
  onTestFinished(() => client.close());
  const ask = async (name: string, args = {}) =>
    ((await client.callTool({ name, arguments: args })) as any).content[0].text;
  const advice = `name the session "${previous}"`;
  expect(await ask('get_findings')).toContain(`${HOLDS}: ${advice}`);
  expect(await ask('search_traces', { session: previous })).toMatch(/^(?!.*live session).*checkout/s);
  await app.send(metrics([counter('hits', [numberPoint(0, 1, 1)])]));
  expect(await ask('search_traces')).toContain(`The live session has no spans. ${HOLDS}`);
  expect(await ask('get_trace', { traceId: traceId(1) })).toContain(`That trace is in the previous session: ${advice}`);
  expect(await ask('list_metrics')).not.toContain('previous');
});
