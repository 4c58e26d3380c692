import { hostname } from 'node:os';
import { afterEach, expect, test, vi } from 'vitest';
import { processed, startProcessor } from '../../support/components';
import { attributesOf, batch, log } from '../../support/telemetry';

afterEach(() => void vi.unstubAllEnvs());

async function detected(config, environment: string, resource = {}) {
  vi.stubEnv('OTEL_RESOURCE_ATTRIBUTES', environment);
  return attributesOf(
    (await processed('resourcedetection', config, batch('logs', [log()], resource))).resources[0].resource,
  );
}

test('env reads OTEL_RESOURCE_ATTRIBUTES, and overrides unless told not to', async () => {
  expect(await detected({}, 'a = x%2Cy, b=c=d', { a: 'own' })).toEqual({ a: 'x,y', b: 'c=d' });
  expect(await detected({ override: false }, 'a=x,b=y', { a: 'own' })).toEqual({ a: 'own', b: 'y' });
});

test.each(['novalue', 'a=%zz'])('a variable of %j fails the start', async (text) => {
  await expect(detected({}, text)).rejects.toThrow(`OTEL_RESOURCE_ATTRIBUTES: "${text}"`);
});

test('system adds the attributes that are switched on', async () => {
  const resource_attributes = { 'os.type': { enabled: false }, 'host.arch': { enabled: true } };
  expect(await detected({ detectors: ['system'], system: { resource_attributes } }, 'unread=1')).toEqual({
    'host.name': hostname(),
    'host.arch': process.arch === 'x64' ? 'amd64' : process.arch,
  });
});

test('the detector listed first wins', async () => {
  expect((await detected({ detectors: ['env', 'system'] }, 'host.name=given'))['host.name']).toBe('given');
  expect((await detected({ detectors: ['system', 'env'] }, 'host.name=given'))['host.name']).toBe(hostname());
});

test('other detectors and their options are warnings, and unknown ones are errors', async () => {
  const config = { detectors: ['gcp', 'env', 'docker'], timeout: '2s', ec2: { tags: [] } };
  expect((await startProcessor('resource_detection', 'logs', config)).warned.sort()).toEqual([
    'detectors.0',
    'detectors.2',
    'ec2',
    'timeout',
  ]);
  expect(await detected(config, 'a=b')).toEqual({ a: 'b' });
  await expect(detected({ detectors: ['sytem'] }, '')).rejects.toThrow('detectors.0');
});
