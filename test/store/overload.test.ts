import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { RetryableError } from '../../electron/otlp/errors';
import { encodeProtobuf } from '../../electron/otlp/protobuf/codec';
import { createSessionFile } from '../../electron/store/sessions/session';
import { tempFolder, testEngine } from '../support/engine';
import { log, logs } from '../support/telemetry';

const MIB = 2 ** 20;
const manyLogs = (count: number, body = 'log') => logs(Array.from({ length: count }, () => log({ body })));

test('too many bytes in flight get a retryable refusal, until they have gone', async () => {
  const engine = await testEngine();
  const stalled = [0, 1].map(() => {
    const headers = { 'content-type': 'application/x-protobuf', 'content-length': 60 * MIB };
    return request(`${engine.otlpOrigin}/v1/logs`, { method: 'POST', headers }).on('error', () => {});
  });
  await Promise.all(stalled.map((upload) => new Promise((resolve) => upload.write(Buffer.alloc(47 * MIB), resolve))));
  const answer = async () => {
    const response = await engine.post('logs', encodeProtobuf(manyLogs(1, 'x'.repeat(3 * MIB))));
    return [response.status, response.headers.get('retry-after')];
  };
  await expect.poll(answer, { timeout: 30_000 }).toEqual([503, '1']);
  for (const upload of stalled) upload.destroy();
  await expect.poll(answer, { timeout: 30_000 }).toEqual([200, null]);
});

test('a store that is falling behind refuses what it cannot queue, and keeps what it took', async () => {
  const session = await createSessionFile('test', join(await tempFolder(), 'test.duckdb'));
  const batch = manyLogs(60_000);
  const results = await Promise.allSettled([1, 2, 3].map(() => session.writer.write(batch, 'logs')));
  expect(results).toMatchObject([
    { status: 'fulfilled' },
    { status: 'fulfilled' },
    { reason: expect.any(RetryableError) },
  ]);
  await session.writer.write(manyLogs(1), 'logs');
  expect(session.counts().logs).toBe(120_001);
  await session.close();
});

test('clients that stop reading the live feed and an export hold up no request', async () => {
  const engine = await testEngine();
  // More than the sockets' buffers take, so that the export really stalls.
  for (let i = 0; i < 10; i++) await engine.send(manyLogs(2000, 'x'.repeat(2000)));
  for (const path of ['/api/live', '/api/export', '/api/export', '/api/export']) {
    const socket = connect(Number(new URL(engine.origin).port), '127.0.0.1').on('error', () => {});
    onTestFinished(() => void socket.destroy());
    socket.write(`GET ${path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ${engine.token}\r\n\r\n`);
    await once(socket, 'readable');
  }
  for (let i = 0; i < 20; i++) await engine.send(manyLogs(2000, 'x'.repeat(2000)));
  expect((await engine.get('/api/logs', { limit: 1 })).total).toBe(60_000);
});
