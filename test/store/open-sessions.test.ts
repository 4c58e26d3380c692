import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { sql } from '../../electron/store/database/sql';
import { CLOSE_UNUSED_AFTER_MS } from '../../electron/store/sessions/open-sessions';
import { logFilter } from '../../electron/store/search/filter';
import { parseSearch } from '../../electron/store/search/syntax/parse';
import { createSessionFile } from '../../electron/store/sessions/session';
import { Sessions } from '../../electron/store/sessions/sessions';
import { openSettings } from '../../electron/store/settings/settings';
import { tempFolder } from '../support/engine';
import { log, logs } from '../support/telemetry';

const BODIES = sql`SELECT body FROM logs`;

async function afterANewSession() {
  const folder = await tempFolder();
  const sessions = new Sessions(folder, await openSettings(folder, () => {}));
  await sessions.startLive();
  const past = sessions.live;
  await past.writer.write(logs([log({ body: 'kept' })]), 'logs');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => sessions.close().finally(() => vi.useRealTimers()));
  await sessions.startLive();
  return { sessions, past, logFile: join(folder, `${past.id}.duckdb.wal`) };
}

test('a past session that nobody reads is closed, and opens again whole', async () => {
  const { sessions, past, logFile } = await afterANewSession();
  vi.advanceTimersByTime(CLOSE_UNUSED_AFTER_MS);
  expect(sessions.list()[1]?.counts?.logs).toBe(1);
  const again = await sessions.get(past.id);
  expect([again === past, existsSync(logFile)]).toEqual([false, false]);
  expect(await again.database.all(BODIES)).toEqual([{ body: 'kept' }]);
  expect(await sessions.live.database.all(BODIES)).toEqual([]);
});

test('a session stays open while it is asked for, or a reader is part of the way through', async () => {
  const { sessions, past } = await afterANewSession();
  for (let turn = 0; turn < 3; turn++) {
    vi.advanceTimersByTime(CLOSE_UNUSED_AFTER_MS - 1);
    expect(await sessions.get(past.id)).toBe(past);
  }
  const reader = past.database.stream(BODIES);
  await reader.next();
  vi.advanceTimersByTime(CLOSE_UNUSED_AFTER_MS * 3);
  expect(await sessions.get(past.id)).toBe(past);
  await reader.return(undefined);
});

test('a search sees what arrives after a shrink has removed the newest rows', async () => {
  const session = await createSessionFile('s', join(await tempFolder(), 's.duckdb'));
  onTestFinished(() => session.close());
  const red = logFilter({ terms: parseSearch('tags=red') });
  const found = () => session.database.all(sql`SELECT body FROM logs WHERE ${red}`);
  await session.writer.write(logs([log(), log(), log()]), 'logs');
  expect(await found()).toEqual([]);
  await session.shrink(0, 1e6);
  expect(session.counts().logs).toBe(0);
  await session.writer.write(logs([log({ body: 'late', attrs: { tags: ['red'] } })]), 'logs');
  expect(await found()).toEqual([{ body: 'late' }]);
});
