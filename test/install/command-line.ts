import { Client as McpClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect } from 'vitest';
import type { startApp } from '../desktop/runtime';
import { span, traces } from '../support/telemetry';

export const SPAN_NAME = 'installed and running';

/** Starts the server that a config describes, as an agent would, and asks it for the span. */
export async function expectMcpConfig(config: string) {
  const agent = new McpClient({ name: 'agent', version: '1' });
  await agent.connect(new StdioClientTransport(JSON.parse(config).mcpServers.spanlight));
  try {
    expect(JSON.stringify(await agent.callTool({ name: 'search_traces', arguments: {} }))).toContain(SPAN_NAME);
  } finally {
    await agent.close();
  }
}

/** Sends a running app a span, and uses each kind of command through the program that started it. */
export async function expectCommandLine(app: Awaited<ReturnType<typeof startApp>>) {
  await app.send(traces([span({ name: SPAN_NAME })]));
  expect(await app.run('--help')).toMatchObject({ code: 0, stdout: expect.stringContaining('Usage: spanlight') });
  expect(await app.run('--confg', 'a.yaml')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("unknown option '--confg'"),
  });
  await expect.poll(async () => (await app.run('traces')).stdout, { timeout: 60_000 }).toContain(SPAN_NAME);
  expect((await app.run('sql', 'SELECT name FROM spans')).stdout).toContain(SPAN_NAME);
  const script = 'console.log(process.env.OTEL_EXPORTER_OTLP_ENDPOINT); process.exitCode = 3';
  expect(await app.run('exec', '--', process.execPath, '-e', script)).toMatchObject({
    code: 3,
    stdout: expect.stringContaining(`:${app.httpPort}`),
  });
  await expectMcpConfig((await app.run('mcp', '--print-config')).stdout);
}
