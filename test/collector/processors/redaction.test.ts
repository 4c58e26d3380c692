import { expect, test } from 'vitest';
import { toAttributes } from '../../../electron/otlp/attributes';
import { processed, startProcessor } from '../../support/components';
import { gauge, point } from '../../support/metric-points';
import { attributesOf, batch, log, span } from '../../support/telemetry';

async function redacted(config, attributes) {
  const item = point({ attrs: attributes });
  await processed('redaction', config, batch('metrics', [gauge('m', [item])]));
  return attributesOf(item);
}

test('removes keys that are not allowed, masks values, and sums up what it did', async () => {
  const config = {
    allowed_keys: ['note', 'mail', 'api_token'],
    ignored_key_patterns: ['^safe'],
    blocked_key_patterns: ['token'],
    blocked_values: ['4[0-9]{3}', '@.*'],
    allowed_values: ['@example.com$'],
    summary: 'debug',
  };
  const before = { z: 1n, a: 2n, note: 'cards 4111, 4222', mail: 'a@example.com', api_token: 7n, safe_id: '4111' };
  expect(await redacted(config, before)).toEqual({
    note: 'cards ****, ****',
    mail: 'a@example.com',
    api_token: '****',
    safe_id: '4111',
    'redaction.redacted.keys': 'a,z',
    'redaction.redacted.count': 2n,
    'redaction.masked.keys': 'api_token,note',
    'redaction.masked.count': 2n,
    'redaction.allowed.keys': 'mail',
    'redaction.allowed.count': 1n,
    'redaction.ignored.count': 1n,
  });
});

test.each([
  [{}, { text: '<****>', int: 123n }],
  [{ redact_all_types: true }, { text: '<****>', int: '****' }],
  // The test vector of RFC 1321.
  [{ hash_function: 'md5' }, { text: '<900150983cd24fb0d6963f7d28e17f72>', int: 123n }],
])('masks with %j', async (options, expected) => {
  const config = { allow_all_keys: true, blocked_values: ['abc|123'], ...options };
  expect(await redacted(config, { text: '<abc>', int: 123n })).toEqual(expected);
});

test('reaches resources, scopes, events and nested log bodies', async () => {
  const config = { allowed_keys: ['k'], blocked_values: ['secret'] };
  const attributes = { k: 'secret', other: 'x' };
  const event = { attributes: toAttributes(attributes) };
  const {
    resources: [group],
  } = await processed(
    'redaction',
    config,
    batch('traces', [span({ events: [event] })], attributes, { attrs: attributes }),
  );
  expect([group.resource, group.scopes[0].scope, event].map(attributesOf)).toEqual(Array(3).fill({ k: '****' }));

  const logs = [
    log({ body: 'a secret' }),
    log({ body: [{ entries: toAttributes({ k: ['secret', 1n], other: 'x' }) }] }),
  ];
  await processed('redaction', config, batch('logs', logs));
  expect(logs.map(({ body }) => body)).toEqual(['a ****', [{ entries: [{ key: 'k', value: ['****', 1n] }] }]]);
});

test('refuses a short HMAC key', async () => {
  await expect(startProcessor('redaction', 'logs', { hash_function: 'hmac-sha256', hmac_key: 'k' })).rejects.toThrow(
    'at least 32 bytes',
  );
});
