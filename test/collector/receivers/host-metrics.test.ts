import { readFileSync, statfsSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { expect, test } from 'vitest';
import { createReceiver, metricIn, pointsIn, startScraper } from '../../support/scraping';
import { itemsOf } from '../../support/telemetry';

const onLinux = test.runIf(process.platform === 'linux');
const on = (...names) => Object.fromEntries(names.map((name) => [name, { enabled: true }]));
const start = (scrapers, settings = {}) => startScraper('host_metrics', { initial_delay: '0s', scrapers, ...settings });
const sum = (points) => points.reduce((total, { value }) => total + Number(value), 0);

test('cpu: times as the system gives them, and shares that add up from the second scrape on', async () => {
  const idle = () => cpus()[0].times.idle / 1000;
  const before = idle();
  const { batch } = await start({ cpu: { metrics: on('system.cpu.utilization') } }, { collection_interval: '100ms' });
  const first = await batch();
  const { value, startTime, time } = pointsIn(first, 'system.cpu.time').find(
    ({ attributes: { cpu, state } }) => cpu === 'cpu0' && state === 'idle',
  );
  expect([value >= before, value <= idle(), startTime < time]).toEqual([true, true, true]);
  expect(itemsOf(first)).toMatchObject([
    { name: 'system.cpu.time', unit: 's', data: { isMonotonic: true, temporality: 2 } },
  ]);
  const shares = (each) =>
    pointsIn(each, 'system.cpu.utilization').filter(({ attributes }) => attributes.cpu === 'cpu0');
  expect(sum(shares(await batch((each) => shares(each).length > 0)))).toBeCloseTo(1);
});

test('memory: metrics can be switched on and off', async () => {
  const metrics = {
    ...on('system.memory.limit', 'system.memory.utilization'),
    'system.memory.usage': { enabled: false },
  };
  const first = await (await start({ memory: { metrics } })).batch();
  expect(pointsIn(first, 'system.memory.limit')).toMatchObject([{ value: BigInt(totalmem()) }]);
  expect(metricIn(first, 'system.memory.usage')).toBeUndefined();
  const used = pointsIn(first, 'system.memory.utilization').find(({ attributes }) => attributes.state === 'used').value;
  expect([used > 0, used < 1]).toEqual([true, true]);
});

onLinux('load and filesystem, with a filter', async () => {
  const { batch, counts } = await start({
    load: null,
    filesystem: { include_mount_points: { mount_points: ['/'], match_type: 'strict' } },
  });
  const load = await batch((each) => metricIn(each, 'system.cpu.load_average.1m'));
  expect([itemsOf(load).length, counts.find(({ scraper }) => scraper === 'load').scraped]).toEqual([3, 3]);
  const usage = pointsIn(await batch((each) => each !== load), 'system.filesystem.usage');
  const { blocks, bsize } = statfsSync('/');
  expect(usage.map(({ attributes }) => `${attributes.mountpoint} ${attributes.state}`)).toEqual([
    '/ used',
    '/ free',
    '/ reserved',
  ]);
  expect(sum(usage) / (blocks * bsize)).toBeCloseTo(1, 1);
});

onLinux("network: the loopback's counters", async () => {
  const received = () => BigInt(readFileSync('/sys/class/net/lo/statistics/rx_bytes', 'utf8'));
  const before = received();
  const first = await (await start({ network: { include: { interfaces: ['^lo$'], match_type: 'regexp' } } })).batch();
  const io = pointsIn(first, 'system.network.io');
  expect(io.map(({ attributes }) => `${attributes.device} ${attributes.direction}`)).toEqual([
    'lo receive',
    'lo transmit',
  ]);
  expect([io[0].value >= before, io[0].value <= received()]).toEqual([true, true]);
  expect(pointsIn(first, 'system.network.connections')).toHaveLength(12);
});

test.runIf(
  process.platform === 'linux' &&
    / [1-9]\d* \d+ \d+ \d+ \d+ \d+ \d+ \d+ \d+ \d+ \d+/.test(
      readFileSync('/proc/diskstats', 'utf8').replace(/^ *\d+ +\d+/gm, ''),
    ),
)("disk: a device's bytes", async () => {
  const { batch } = await start({ disk: null }, { collection_interval: '50ms' });
  const read = (each) => pointsIn(each, 'system.disk.io')[0];
  const { device } = read(await batch()).attributes;
  const sectors = () => BigInt(readFileSync(`/sys/class/block/${device}/stat`, 'utf8').trim().split(/ +/)[2]);
  const [before, at] = [sectors(), BigInt(Date.now()) * 1_000_000n];
  const { value } = read(await batch((each) => read(each).time > at));
  expect([value >= before * 512n, value <= sectors() * 512n]).toEqual([true, true]);
});

test('an unknown scraper or metric is an error, and one that Spanlight lacks a warning', async () => {
  const create = (scrapers) => createReceiver('hostmetrics', { scrapers });
  await expect(create({ gpu: null })).rejects.toThrow('scrapers.gpu: unknown key');
  await expect(create({ cpu: { metrics: on('system.cpu.heat') } })).rejects.toThrow('unknown key');
  await expect(create({ disk: { include: { devices: ['a'] } } })).rejects.toThrow('match_type is needed');
  const { warned } = await create({ paging: null, network: { metrics: on('system.network.conntrack.max') } });
  expect(warned).toEqual(['scrapers.network.metrics.system.network.conntrack.max', 'scrapers.paging']);
});
