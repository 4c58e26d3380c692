/** The lines are laid out as by cmd/formatter/logs.go in Compose 2, and by compose/cli/log_printer.py in Compose 1. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openEngine, tempFolder, type TestEngine } from '../support/engine';
import { runCli } from '../support/product';

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());

const v2 = (name: string, text: string) => `\x1b[36m${name.padEnd(12)} | \x1b[0m${text}`;
const v1 = (name: string, text: string) => `\x1b[33m${name.padEnd(12)} |\x1b[0m ${text}`;

/** Runs a program of that name, which prints the lines. */
async function printAs(program: string, args: string[], lines: string[]) {
  const [folder, stdout] = [await tempFolder(), `${lines.join('\n')}\n`];
  await writeFile(join(folder, 'lines'), stdout);
  await writeFile(join(folder, program), `#!/bin/sh\ncat "${folder}/lines"`, { mode: 0o755 });
  const command = ['exec', '--data-dir', engine.dataDir, '--service', program, '--', join(folder, program), ...args];
  expect(await runCli(command)).toEqual({ code: 0, stdout, stderr: '' });
}

const logsOf = async (q: string) => (await engine.get('/api/logs', { q })).logs.reverse();
const bodiesOf = async (q: string) => (await logsOf(q)).map(({ body }: any) => body);

describe.skipIf(process.platform === 'win32')('Compose', () => {
  test('each container has its own records, and its stack traces stay whole', async () => {
    const file = join(await tempFolder(), 'shop.yaml');
    const services = { cache: { container_name: 'redis-7' }, pay: { environment: ['OTEL_SERVICE_NAME=payments'] } };
    await writeFile(file, JSON.stringify({ services }));
    await printAs(
      'docker',
      ['compose', '-f', file, 'up'],
      [
        'Attaching to web-1, web-2, job-queue-1',
        v2('web-1', 'Error: declined'),
        v2('job-queue-1', 'Traceback (most recent call last):'),
        v2('web-2', '{"level":"warn","msg":"a | b"}'),
        v2('web-1', '    at pay (/app/pay.js:3:9)'),
        v2('job-queue-1', '  File "job.py", line 1, in <module>'),
        v2('job-queue-1', "KeyError: 'id'"),
        v2('redis-7', 'loading 10%\rloading 100%'),
        v2('redis-7', ''),
        v2('pay-1', 'ready'),
        '\x1b[36m\r\x1b[Kpay-1 exited with code 0',
        '\x1b[0m',
      ],
    );
    expect(await logsOf('service=web')).toMatchObject([
      { body: 'Error: declined\n    at pay (/app/pay.js:3:9)', level: 'error' },
      { body: 'a | b', level: 'warn' },
    ]);
    expect(await bodiesOf('service.instance.id=web-2')).toEqual(['a | b']);
    expect(await bodiesOf('service=job-queue')).toEqual([
      `Traceback (most recent call last):\n  File "job.py", line 1, in <module>\nKeyError: 'id'`,
    ]);
    expect(await bodiesOf('service=cache')).toEqual(['loading 100%']);
    expect(await bodiesOf('service=payments')).toEqual(['ready', 'pay-1 exited with code 0']);
    expect(await bodiesOf('service=docker')).toEqual(['Attaching to web-1, web-2, job-queue-1']);
  });

  test("Compose 1's names, and timestamps", async () => {
    const lines = [v1('old_db_1', '2024-05-01T10:00:00.000000007Z up'), 'shop_old_db_1 exited with code 1'];
    await printAs('docker-compose', ['logs', '-t'], lines);
    expect(await logsOf('service=old_db')).toMatchObject([
      { body: 'up', time: '1714557600000000007' },
      { body: 'shop_old_db_1 exited with code 1' },
    ]);
  });

  test("another program's table is not split", async () => {
    await printAs('psql', ['up'], ['name  | price']);
    expect(await bodiesOf('service=psql')).toEqual(['name  | price']);
  });
});
