/** A session in tiny slices and one that is read whole get the same random traffic, and must give the same answers. */
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readEvidence } from '../../electron/features/findings/queries/evidence';
import { listActivePeriods, listTallies } from '../../electron/features/services/queries';
import { listTraces, plotTraces } from '../../electron/features/traces/queries/list';
import { CAPTURE_SCOPE } from '../../electron/formats/console-output/scope';
import { toAttributes } from '../../electron/otlp/attributes';
import { newMetric, newNumberPoint } from '../../electron/otlp/create';
import type { Batch, Value } from '../../electron/otlp/model';
import type { Database } from '../../electron/store/database/database';
import { sql } from '../../electron/store/database/sql';
import type { Search } from '../../electron/store/search/filter';
import { parseSearch } from '../../electron/store/search/syntax/parse';
import { createSessionFile, openSessionFile } from '../../electron/store/sessions/session';
import { Summaries, summariesOf } from '../../electron/store/summaries/summaries';
import { sharedHashes } from '../../electron/store/summaries/trace-hashes';
import { tempFolder } from '../support/engine';
import { log, logs, metrics, MS, span, spanId, START, traceId, traces } from '../support/telemetry';

const SEED = Number(process.env.SUMMARY_SEED ?? 17);
const SLICE_KEYS = 128n;
const SECOND = 1000n * MS;
const ALL: Search = { terms: [] };

const pick = fc.constantFrom;
const randomSpan = fc.record({
  // Mostly of a recent trace, and now and then of one that began long ago.
  age: fc.oneof({ weight: 12, arbitrary: fc.nat(2) }, fc.nat(40)),
  id: fc.integer({ min: 1, max: 6 }),
  parent: fc.nat(6),
  service: pick('web', 'api', 'worker'),
  name: pick('GET /a', 'work', 'GET /users/1', 'GET /users/22', 'GET /users/333'),
  kind: fc.integer({ min: 1, max: 5 }),
  statusCode: pick(0, 0, 0, 2),
  durationMs: fc.oneof({ weight: 9, arbitrary: fc.integer({ min: 1, max: 3000 }) }, pick(0)),
  startMs: fc.nat(900),
  linkAge: fc.integer({ min: -5, max: 30 }),
  attrs: pick<Record<string, Value>[]>(
    {},
    { 'url.full': 'http://api:80/a', 'url.path': '/a' },
    { 'messaging.system': 'kafka', 'messaging.destination.name': 'orders' },
    { password: 'hunter2hunter2', size: 3n },
    { password: 'correct-horse-9', size: 'large' },
  ),
});

/** Its `round`th few seconds. */
function traffic(round: number): Batch[] {
  const timeOf = (trace: number) => START + BigInt(trace) * SECOND;
  const batches = fc
    .sample(randomSpan, { seed: SEED * 1000 + round, numRuns: 80, unbiased: true })
    .map((made, index) => {
      const { age, id, parent, service, durationMs, startMs, linkAge, ...fields } = made;
      const now = 100 + round * 10 + (index >> 3);
      const startTime = timeOf(now - age) + BigInt(startMs) * MS + BigInt(round * 100 + index);
      const link = { traceId: traceId(now - linkAge), spanId: spanId(id), traceState: '', flags: 0 };
      const ids = {
        traceId: traceId(now - age),
        spanId: spanId(id),
        parentSpanId: parent < id && parent ? spanId(parent) : '',
      };
      const times = { startTime, endTime: startTime + BigInt(durationMs) * MS };
      const links = [{ ...link, attributes: [], droppedAttributesCount: 0 }];
      return traces([span({ ...ids, ...times, ...fields, links })], { 'service.name': service });
    });
  const time = timeOf(100 + round * 10);
  const own = (trace: number, id: number) => ({
    traceId: traceId(1000 * trace + round),
    spanId: spanId(id),
    startTime: time,
  });
  const queries = Array.from({ length: 12 }, (_, index) =>
    span({
      ...own(1, index + 2),
      parentSpanId: spanId(1),
      kind: 3,
      attrs: { 'db.system': 'mysql', 'db.statement': `SELECT ${index}` },
    }),
  );
  const odd = [
    span({ ...own(2, 1), startTime: time / MS, endTime: time / MS + 5n }),
    span({ ...own(3, 1), endTime: time / MS }),
    span({ ...own(4, 1), kind: 3, attrs: { 'url.full': 'http://shop/cart' } }),
  ];
  const points = Array.from({ length: 30 }, (_, index) => ({
    ...newNumberPoint(),
    startTime: START + BigInt(round % 2) * SECOND,
    time,
    value: BigInt(round),
    attributes: toAttributes({ 'user.id': `user-${index < 5 ? index : round * 30 + index}` }),
  }));
  return [
    traces([...queries, ...odd], { 'service.name': 'web' }),
    ...batches,
    traces([span({ ...own(5, 1), kind: 2, attrs: { 'url.path': '/cart' } })], { 'service.name': 'shop' }),
    logs([log({ time, body: `login with password=hunter2hunter${round % 3}` })], { 'service.name': 'api' }),
    metrics([{ ...newMetric(), name: 'hits', data: { type: 'sum', temporality: 2, isMonotonic: true, points } }]),
  ];
}

async function answers(database: Database, search: Search) {
  const tallies = async (detail: 'in-all' | 'by-operation') =>
    (await listTallies(database, search, detail))
      .map(({ durations, counts, ...tally }) =>
        JSON.stringify([tally, durations.map((nanos, index) => `${nanos} ${counts[index]}`).sort()]),
      )
      .sort();
  return {
    newest: await listTraces(database, search, { limit: 7 }),
    smallest: await listTraces(database, { ...search, minDuration: 2e9 }, { limit: 7, sort: 'spans', order: 'asc' }),
    plot: await plotTraces(database, search),
    periods: await listActivePeriods(database, search),
    map: await tallies('in-all'),
    operations: await tallies('by-operation'),
    evidence: await readEvidence(database, search, { ms: Number((START + 190n * SECOND) / MS) }),
  };
}

async function twins() {
  const folder = await tempFolder();
  const paths = ['sliced', 'whole'].map((name) => join(folder, `${name}.duckdb`));
  const sliced = await createSessionFile('sliced', paths[0]!);
  const whole = await createSessionFile('whole', paths[1]!);
  onTestFinished(async () => void (await Promise.all([sliced.close(), whole.close()])));
  summariesOf(sliced.database, SLICE_KEYS);
  // Every read counts as a refresh, since a first one uses no slices.
  const asRepeated = vi.spyOn(Summaries.prototype, 'sliceIfRepeated').mockImplementation(function (
    this: Summaries,
    _name,
    search,
  ) {
    return this.slice(search);
  });
  onTestFinished(() => asRepeated.mockRestore());
  let round = 0;
  const write = async (batches: Batch[], pipeline = 'traces') => {
    for (const { writer } of [sliced, whole]) await Promise.all(batches.map((batch) => writer.write(batch, pipeline)));
  };
  return {
    sliced,
    whole,
    slicedPath: paths[0]!,
    write,
    async arrive(rounds = 1) {
      for (const end = round + rounds; round < end; round++) await write(traffic(round));
    },
    async expectSame(search = ALL, database = sliced.database) {
      const [actual, expected] = await Promise.all([answers(database, search), answers(whole.database, search)]);
      expect(actual).toEqual(expected);
      return expected;
    },
  };
}

test('summaries equal the figures from scratch, after late spans, trimming and a restart', async () => {
  const { sliced, whole, slicedPath, arrive, expectSame } = await twins();
  await arrive(3);
  await expectSame();
  expect((await summariesOf(sliced.database).slice(ALL)).isSliced).toBe(true);
  await arrive(2);
  const { evidence } = await expectSame();
  // The traffic gives every query something to merge.
  expect(Object.entries(evidence).filter(([, found]) => found.length === 0)).toEqual([]);

  // The size cap would choose another key for each file.
  const [removed] = await Promise.all([sliced, whole].map(({ writer }) => writer['removeUpTo'](200n)));
  expect(removed!.spans).toBeGreaterThan(100);
  await expectSame();
  await arrive();
  await expectSame();

  // Compacting opens the file again, while it is being read.
  await Promise.all([expectSame(), sliced.shrink(Infinity, 1e9)]);
  await sliced.close();
  const restarted = await openSessionFile('sliced', slicedPath);
  onTestFinished(() => restarted.close());
  summariesOf(restarted.database, SLICE_KEYS);
  await expectSame(ALL, restarted.database);
});

test('so do those of a search, and of a time range that moves on', async () => {
  const { arrive, write, expectSame } = await twins();
  await arrive(2);
  const terms = parseSearch('-status=error OR {kind=server} > {service=api}');
  for (const from of [95n, 108n]) {
    await arrive();
    await expectSame({ terms, from: START + from * SECOND, to: START + (from + 25n) * SECOND });
  }
  const notWork = { terms: parseSearch('NOT work') };
  await write([traces([span({ name: 'it does NOT work' })])]);
  expect((await expectSame(notWork)).newest.total).toBe(1);
});

test('a namesake, a second pipeline and a replaced line change what was remembered', async () => {
  const { arrive, write, expectSame } = await twins();
  const time = BigInt(Date.now()) * MS;
  const repeated = span();
  await write([
    traces([repeated, { ...repeated, name: 'renamed' }], { 'service.name': 'cart', 'service.namespace': 'a' }),
  ]);
  await write([logs([log({ time, body: 'started' })], { 'service.name': 'job' }, { name: CAPTURE_SCOPE })]);
  await arrive(2);
  const { evidence } = await expectSame();
  await write([logs([log({ time, body: 'started', attrs: { port: 80n } })], { 'service.name': 'job' })]);
  const sentByJob = ({ senders }: typeof evidence) => senders.find(({ service }) => service === 'job');
  expect(sentByJob((await expectSame()).evidence)).toEqual(sentByJob(evidence));
  await write([logs([log()], { 'service.name': 'web', 'service.namespace': 'b' })]);
  await write([traces([span({ parentSpanId: spanId(9) })], { 'service.name': 'cart', 'service.namespace': 'b' })]);
  await expectSame();
  await write([traces([span()])], 'traces/second');
  await expectSame();
});

test('a refresh reads no slice that nothing has touched', async () => {
  const { sliced, write } = await twins();
  const many = (count: number) => traces(Array.from({ length: count }, () => span()));
  const old = span();
  await write([many(130), traces([old]), many(400)]);
  const slicesRead = async () => {
    let count = 0;
    const [total] = await (
      await summariesOf(sliced.database).slice(ALL)
    ).summarise({
      name: 'count',
      partial: () => (count++, sql`SELECT count(*) AS size FROM spans`),
      merge: (rows) => sliced.database.all<{ spans: number }>(sql`SELECT sum(size)::INTEGER AS spans FROM (${rows})`),
    });
    return [count, total!.spans];
  };
  expect(await slicesRead()).toEqual([5, 531]);
  await write([many(2)]);
  expect(await slicesRead()).toEqual([1, 533]);
  await write([traces([span({ traceId: old.traceId })])]);
  expect(await slicesRead()).toEqual([2, 534]);
  await sliced.writer['removeUpTo'](10n);
  expect(await slicesRead()).toEqual([2, 524]);
});

test('what is remembered stays bounded, and the answers stay right', async () => {
  const { sliced, write } = await twins();
  const { database } = sliced;
  const old = span();
  await write([traces([old, ...Array.from({ length: 199 }, () => span())])]);
  const count = async (name: string, bytesPerSpan: number) => {
    const session = await summariesOf(database).slice(ALL);
    const [total] = await session.summarise({
      name,
      partial: () => sql`SELECT repeat('x', ${bytesPerSpan}) AS text FROM spans`,
      merge: (rows) => database.all<{ spans: number }>(sql`SELECT count(*)::INTEGER AS spans FROM (${rows})`),
    });
    return total!.spans;
  };
  const remembered = async () =>
    (
      await database.all<{ size: number }>(
        sql`SELECT estimated_size::INTEGER AS size FROM duckdb_tables() WHERE database_name = 'summaries'`,
      )
    ).map(({ size }) => size);

  expect(await count('too large', 200_000)).toBe(200);
  expect(await remembered()).toEqual([]);
  for (let late = 1; late <= 4; late++) {
    await write([traces([span({ traceId: old.traceId })])]);
    expect(await count('outdated', 2000)).toBe(200 + late);
  }
  expect(await remembered()).toEqual([127 + 4]);
  for (const name of ['a', 'b', 'c']) expect(await count(name, 150_000)).toBe(204);
  expect(await remembered()).toHaveLength(2);
});

test('the hashes that two sorted lists share are all found', () => {
  const sorted = fc
    .uniqueArray(fc.nat(300), { maxLength: 200, size: 'max' })
    .map((list) => Uint32Array.from(list).sort());
  const agrees = (few: Uint32Array, many: Uint32Array) => {
    expect(sharedHashes(few, many)).toEqual([...few].filter((hash) => many.includes(hash)));
  };
  fc.assert(fc.property(sorted, sorted, agrees), { seed: SEED });
});
