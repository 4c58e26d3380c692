import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test } from 'vitest';
import { batchesOf, idOf, orders } from '../features/explain/support';
import { tempFolder, testEngine } from '../support/engine';
import { CLI, runCli } from '../support/product';

const ORDERS = orders(1, 100, (order) => {
  if (order.index % 10 === 0) Object.assign(order, { stockMs: 900, hasFailed: true, query: { table: 'a\x1b[2J' } });
  else order.query = { table: 'b' };
});

test('the command and the MCP tools explain a stored session, and print its text safely', async () => {
  const dataDir = await tempFolder();
  const app = await testEngine({ dataDir });
  await app.send(...batchesOf(ORDERS));
  await app.stop();

  const explain = (...args: string[]) => runCli(['--data-dir', dataDir, 'explain', ...args]);
  const { stdout } = await explain('--slow');
  expect(stdout).toMatch(
    /^Compared 10 traces with 90 others\.\n[^]*\ntable="a\\u001b\[2J" +100% +0%[^]*stock +reserve/,
  );
  expect(JSON.parse((await explain('--failed', '--json')).stdout).differences).toMatchObject([{ value: 'a\x1b[2J' }]);
  expect((await explain('--trace', idOf(ORDERS[0]!))).stdout).toContain('the median of 99 others');
  expect(await explain()).toMatchObject({ code: 1, stderr: expect.stringContaining('Say what to explain') });

  const agent = new Client({ name: 'test', version: '1' });
  await agent.connect(
    new StdioClientTransport({ command: process.execPath, args: [CLI, 'mcp', '--data-dir', dataDir] }),
  );
  onTestFinished(() => agent.close());
  for (const [name, args] of [
    ['explain', { slow: true }],
    ['explain_trace', { traceId: idOf(ORDERS[0]!) }],
  ] as const) {
    const { content } = await agent.callTool({ name, arguments: args });
    expect(content).toMatchObject([
      { text: expect.stringMatching(/\\u001b\[2J" \| 100% against 0%[^]*stock: reserve \| \+8\d\d/) },
    ]);
  }
}, 60_000);
