/** A crash is a copy of a session's files, taken while the session is open. */
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { sql } from '../../electron/store/database/sql';
import { createSessionFile, openSessionFile } from '../../electron/store/sessions/session';
import type { Session } from '../../electron/store/sessions/session';
import { tempFolder, testEngine } from '../support/engine';
import { log, logs } from '../support/telemetry';

/** Written by hand from the layout: one log with no time, received at 1,800,000,000 s. */
const ENTRY = '2b00000022218dc201000000000000505c18a30102040000006c6f67730a0c120a12082a060a046b657074';

const bodiesOf = async ({ database }: Session) =>
  (await database.all<{ body: string }>(sql`SELECT body FROM logs ORDER BY key`)).map(({ body }) => body);

async function liveSession() {
  // Nothing is loaded until a test asks for it.
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const folder = await tempFolder();
  const session = await createSessionFile('s', join(folder, 's.duckdb'));
  onTestFinished(() => session.close().finally(() => vi.useRealTimers()));
  return {
    session,
    send: (...bodies: string[]) => session.intake.write(logs(bodies.map((body) => log({ body }))), 'logs'),
    async crash() {
      const copy = await tempFolder();
      cpSync(folder, copy, { recursive: true });
      return join(copy, 's.duckdb');
    },
  };
}

async function reopened(path: string) {
  const session = await openSessionFile('s', path);
  return bodiesOf(session).finally(() => session.close());
}

// Windows can't copy a database that is open.
describe.skipIf(process.platform === 'win32')('after a crash', () => {
  test('what only the journal holds is loaded, and what was loaded before is not loaded again', async () => {
    const { session, send, crash } = await liveSession();
    await send('a');
    await session.settle!();
    await Promise.all([send('b', 'c'), send('d')]);
    expect(await bodiesOf(session)).toEqual(['a']);
    const path = await crash();
    const journal = readFileSync(`${path}.journal`);

    expect(await reopened(path)).toEqual(['a', 'b', 'c', 'd']);
    expect(existsSync(`${path}.journal`)).toBe(false);
    // As after a second crash, between the loading and the removal.
    writeFileSync(`${path}.journal`, journal);
    expect(await reopened(path)).toEqual(['a', 'b', 'c', 'd']);
  });

  test.each<[string, (journal: Buffer, at: number) => Buffer]>([
    ['cut short', (journal, at) => journal.subarray(0, at + 2)],
    ['half written', (journal, at) => journal.fill(0, at + 2)],
    ['garbled', (journal, at) => journal.fill(0xff, at - 60, at)],
  ])('a last entry that is %s costs only itself', async (_how, tear) => {
    const { send, crash } = await liveSession();
    await send('whole');
    await send('torn');
    const path = await crash();
    const journal = readFileSync(`${path}.journal`);
    writeFileSync(`${path}.journal`, tear(journal, journal.indexOf('torn')));
    expect(await reopened(path)).toEqual(['whole']);
  });

  test('a journal that has been filled and written over gives each item once, in order', async () => {
    const { session, send, crash } = await liveSession();
    const bodies = Array.from({ length: 90 }, (_, index) => String(index).padEnd(10_000));
    for (const body of bodies) await send(body);
    expect((await bodiesOf(session)).length).toBeLessThan(90);
    expect(await reopened(await crash())).toEqual(bodies);
  });

  test('compaction keeps the mark of what was loaded', async () => {
    const { session, send, crash } = await liveSession();
    await send('a');
    await session.settle!();
    await session.shrink(1e9, 1e6);
    await send('b');
    expect(await reopened(await crash())).toEqual(['a', 'b']);
  });

  test('the format of an entry is fixed', async () => {
    const { crash } = await liveSession();
    const path = await crash();
    writeFileSync(`${path}.journal`, Buffer.from(ENTRY, 'hex'));
    const session = await openSessionFile('s', path);
    const rows = await session.database.all(sql`SELECT body, time, pipeline FROM logs JOIN sources ON id = source_id`);
    await session.close();
    expect(rows).toEqual([{ body: 'kept', time: 1_800_000_000_000_000_000n, pipeline: 'logs' }]);
  });
});

test('a large batch is stored after the small ones that were acknowledged before it', async () => {
  const { session, send } = await liveSession();
  const many = Array.from({ length: 500 }, (_, index) => String(index));
  await send('first');
  await send(...many);
  expect(await bodiesOf(session)).toEqual(['first', ...many]);
});

test('a read sees what has just been acknowledged, and a clean stop leaves no journal', async () => {
  const dataDir = await tempFolder();
  const engine = await testEngine({ dataDir });
  for (let sent = 1; sent <= 10; sent++) {
    await engine.send(logs([log()]));
    const [listed] = (await engine.get('/api/sessions')).sessions;
    await engine.send(logs([log()]));
    expect([listed.counts.logs, (await engine.get('/api/logs')).total]).toEqual([2 * sent - 1, 2 * sent]);
  }
  await engine.send(logs([log()]));
  const { sessionId } = await engine.status();
  await engine.stop();
  expect(readdirSync(join(dataDir, 'sessions'))).toEqual([`${sessionId}.duckdb`]);
});
