import { expect, test } from 'vitest';
import { childOf, CLIENT, from, SERVER, times } from '../features/findings/support';
import { tempFolder, testEngine } from '../support/engine';
import { runCli } from '../support/product';
import { MS, span, START } from '../support/telemetry';

const ID = 'abcd0123'.repeat(4);
const during = (start: number, end: number) => ({
  startTime: START + BigInt(start) * MS,
  endTime: START + BigInt(end) * MS,
});

test('trace prints a folded tree with its findings, with the app running or not', async () => {
  const dataDir = await tempFolder();
  const trace = (...args: string[]) => runCli(['--data-dir', dataDir, 'trace', ...args]);
  const app = await testEngine({ dataDir });
  const request = { 'http.request.method': 'GET', 'url.path': '/cart/7', 'http.response.status_code': 500n };
  const root = span({ traceId: ID, name: 'GET', kind: SERVER, attrs: request, ...during(0, 100) });
  const handler = childOf(root, { name: 'middleware - cart', ...during(1, 25) });
  const queries = times(12, (n) => {
    const attrs = { 'db.system.name': 'sqlite', 'db.query.text': `SELECT price FROM item WHERE id = ${n}` };
    return childOf(handler, { name: 'SELECT', kind: CLIENT, attrs, ...during(1 + 2 * n, 3 + 2 * n) });
  });
  const failed = childOf(root, { name: 'pay\x1b[2J\nnow', statusCode: 2, statusMessage: 'no\x07', ...during(30, 100) });
  await app.send(from('shop', root, handler, ...queries, failed, span({ traceId: `abcd${'f'.repeat(28)}` })));

  const { stdout, stderr } = await trace(ID);
  expect(stdout.replace(/ \| [0-9a-f]{16}$/gm, '').split('\n')).toEqual([
    `Trace ${ID} | 2023-11-14T22:13:20.000Z | 100ms | 15 spans | 1 error`,
    expect.stringMatching(/^WARNING GET repeats one query up to 12 times \(repeated-query-\w{8}\)$/),
    '* shop: GET /cart/7 → 500 | +0ms | 100ms | critical 6ms',
    '  * shop: SELECT · SELECT price FROM item WHERE id = ? ×12 | +1ms | total 24ms (2ms to 2ms, median 2ms) | critical 24ms | finding: repeated-query',
    '  * shop: pay\\u001b[2J\\nnow | +30ms | 70ms | critical 70ms | ERROR no\\u0007',
    '',
  ]);
  expect(stderr).toContain('1 trivial wrapper span and 12 repeated spans');

  await app.stop();
  const unfolded = (await trace('ABCD0', '--unfold')).stdout;
  expect(unfolded.match(/^ *[*-] shop/gm)).toHaveLength(15);
  expect(unfolded).toContain('WHERE id = 11 |');
  const answer = JSON.parse((await trace(`00-${ID}-${root.spanId}-01`, '--json')).stdout);
  expect([answer.spans.length, answer.findings[0].keys.length]).toEqual([15, 12]);
  for (const [id, cause] of [
    ['abcd', '2 traces have an id that starts with abcd'],
    ['ee', 'no trace whose id starts with ee'],
    ['cart', '32 hex digits'],
  ]) {
    expect(await trace(id)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(cause) });
  }
});
