/** Each case has a file's lines, the receiver's settings, and what a Collector 0.158.0 made of them. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { encodeJson } from '../../../electron/otlp/json/codec';
import { tempFolder } from '../../support/engine';
import { createReceiver } from '../../support/scraping';
import { FIXTURES } from './cases';
import { comparable } from './run-case';

const lines = readFileSync(join(FIXTURES, '../file-log-operators.jsonl'), 'utf8').split('\n').filter(Boolean);

// An RFC 3164 time has no year, and so gets that of the recording.
beforeAll(() => void vi.useFakeTimers({ toFake: ['Date'], now: new Date('2026-12-24T00:00:00Z') }));
afterAll(() => void vi.useRealTimers());

test.each(lines.map((line) => JSON.parse(line)))('file_log gives what a Collector does: $name', async (each) => {
  const folder = (await tempFolder()).replaceAll('\\', '/');
  const path = `${folder}/${each.path}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${each.lines.join('\n')}\n`);
  const settings = JSON.parse(JSON.stringify(each.settings).replaceAll('FOLDER', folder));
  const { receiver, batches } = await createReceiver('file_log', {
    ...settings,
    include: [path],
    start_at: 'beginning',
  });
  await receiver.start!();
  // The file is read in one go, and what is held back comes at the shutdown.
  await expect.poll(() => batches.length > 0 || existsSync(`${folder}/out.json`), { interval: 5 }).toBe(true);
  await receiver.shutdown!();

  const documents = batches.map((batch) =>
    JSON.parse(encodeJson(batch), (key, value) => {
      if (key === 'observedTimeUnixNano') return undefined;
      return value?.key === 'log.file.path' && join(value.value.stringValue) === join(path)
        ? { ...value, value: { stringValue: `FOLDER/${each.path}` } }
        : value;
    }),
  );
  const resourceLogs = documents.flatMap((document) => document.resourceLogs);
  expect(comparable({ resourceLogs })).toEqual(comparable(each.expected));
});
