import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test } from 'vitest';
import { chat, json, numberedSpan, said, TRACE } from '../features/conversation/spans';
import { tempFolder, testEngine } from '../support/engine';
import { CLI, runCli } from '../support/product';
import { traces } from '../support/telemetry';

test('the terminal gets the whole conversation, and an agent as much as fits', async () => {
  const dataDir = await tempFolder();
  const long = 'word '.repeat(8000).trim();
  const asked = said('user', long);
  const plan = { role: 'assistant', parts: [{ type: 'tool_call', id: 'c1', name: 'add', arguments: [1, 2] }] };
  const result = { role: 'tool', parts: [{ type: 'tool_call_response', id: 'c1', response: 3 }] };
  const call = (id: number, input: object[], output: object) =>
    numberedSpan(id, chat(9, 4, { 'gen_ai.input.messages': json(input), 'gen_ai.output.messages': json([output]) }));
  const app = await testEngine({ dataDir });
  await app.send(traces([call(1, [asked], plan), call(2, [asked, plan, result], said('assistant', 'Three\n\x1b[2J'))]));

  const { stdout } = await runCli(['--data-dir', dataDir, 'trace', TRACE, '--conversation']);
  expect(stdout.split('\n')).toEqual([
    'Model calls: 2 | 18 tokens in | 8 out',
    'Call 1: small | 9 tokens in | 4 out | 5ms | span 0000000000000001',
    `  user: ${long}`,
    '  assistant: calls add([1,2]) | result: 3',
    'Call 2: small | 9 tokens in | 4 out | 5ms | after 2 earlier messages | span 0000000000000002',
    '  assistant: Three',
    '    \\u001b[2J',
    '',
  ]);

  const mcp = new Client({ name: 'test', version: '0' });
  await mcp.connect(new StdioClientTransport({ command: process.execPath, args: [CLI, 'mcp', '--data-dir', dataDir] }));
  onTestFinished(() => mcp.close());
  const { content } = (await mcp.callTool({
    name: 'get_trace',
    arguments: { traceId: TRACE, conversation: true },
  })) as any;
  expect(content[0].text).toMatch(/more characters\]\n[^]*assistant: Three\\n\\u001b\[2J$/);
  expect(content[0].text.length).toBeLessThan(16_000);
});
