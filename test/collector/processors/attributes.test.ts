import { describe, expect, test } from 'vitest';
import { processed, startProcessor } from '../../support/components';
import { gauge, point } from '../../support/metric-points';
import { attributesOf, batch, itemsOf, log, span } from '../../support/telemetry';

async function apply(action: string, attributes, client?) {
  const input = { ...batch('traces', [span({ attrs: attributes })]), client };
  return attributesOf(itemsOf(await processed('attributes', `actions: [{${action}}]`, input))[0]);
}

describe('actions', () => {
  test.each([
    ['action: insert, key: a, value: 7', {}, { a: 7n }],
    ['action: insert, key: a, value: 7', { a: null }, { a: null }],
    ['action: update, key: a, value: 1.5', {}, {}],
    ['action: UPDATE, key: a, value: 1.5', { a: 'x' }, { a: 1.5 }],
    ['action: upsert, key: a, value: false', { a: 'x' }, { a: false }],
    ['action: upsert, key: a, value: [1, {k: v}]', {}, { a: [1n, { entries: [{ key: 'k', value: 'v' }] }] }],
    ['action: upsert, key: a, from_attribute: b', { b: 2n }, { a: 2n, b: 2n }],
    ['action: upsert, key: a, from_attribute: b', { a: 1n }, { a: 1n }],
    ['action: upsert, key: a, from_attribute: b, default_value: none', {}, { a: 'none' }],
    ['action: delete, key: a, pattern: ^x', { a: 1n, xy: 2n, yx: 3n }, { yx: 3n }],
    [
      'action: extract, key: u, pattern: "/(?P<id>[0-9]+)(?P<q>x)?"',
      { u: '/42', id: 'old' },
      { u: '/42', id: '42', q: '' },
    ],
    ['action: extract, key: u, pattern: "(?P<id>[0-9]+)"', { u: 42n }, { u: 42n }],
  ])('%s', async (action, before, after) => {
    expect(await apply(action, before)).toEqual(after);
  });

  test.each([
    ['int', '-007', -7n],
    ['int', -2.9, -2n],
    ['int', true, 1n],
    ['int', '1.5', '1.5'],
    ['int', '9223372036854775808', '9223372036854775808'],
    ['double', '1e3', 1000],
    ['double', 3n, 3],
    ['double', '', ''],
    [
      'string',
      {
        entries: [
          { key: 'b', value: 1n },
          { key: 'a', value: [true] },
        ],
      },
      '{"a":[true],"b":1}',
    ],
  ])('convert to %s: case %#', async (type, before, after) => {
    expect(await apply(`action: convert, key: a, converted_type: ${type}`, { a: before })).toEqual({ a: after });
  });

  test('hash is the SHA-256 of the bytes of the value', async () => {
    // From sha256sum, of "abc", of nothing, and of the bytes 01 00 00 00 00 00 00 00.
    expect(await apply('action: hash, pattern: ^s', { s1: 'abc', s2: 1n, s3: '', other: 'abc' })).toEqual({
      s1: 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad',
      s2: '7c9fa136d4413fa6173637e883b6998d32e1d675f88cddff9dcbcf331820f4b8',
      s3: 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855',
      other: 'abc',
    });
  });

  test.each([
    ['metadata.X-Tenant', { a: 'one;two' }],
    ['x-tenant', { a: 'one;two' }],
    ['client.address', { a: '127.0.0.1' }],
    ['metadata.absent', {}],
    ['auth.subject', {}],
  ])('from_context %s', async (key, after) => {
    const client = {
      address: '127.0.0.1',
      metadata: new Map([
        ['x-tenant', ['one', 'two']],
        ['auth.subject', ['header']],
      ]),
    };
    expect(await apply(`action: insert, key: a, from_context: ${key}`, {}, client)).toEqual(after);
  });

  test('a repeated key leaves no unmasked copy', async () => {
    const record = log({ attrs: { token: 'first' } });
    record.attributes.push({ key: 'token', value: 'second' });
    await processed('attributes', 'actions: [{action: update, key: token, value: x}]', batch('logs', [record]));
    expect(record.attributes).toEqual([{ key: 'token', value: 'x' }]);
  });

  test.each([
    ['action: insert, key: a', 'needs exactly one of'],
    ['action: insert, key: a, value: 1, from_attribute: b', 'needs exactly one of'],
    ['action: delete', 'needs a key or a pattern'],
    ['action: delete, key: a, value: 1', 'delete takes no value'],
    ['action: extract, key: a, pattern: "(a)"', 'groups all have names'],
    ['action: convert, key: a', 'needs a converted_type'],
    ['action: hash, pattern: "("', 'not an RE2 regular expression'],
    ['action: hash, key: a, salt: b', 'salt'],
  ])('refuses %s', async (action, message) => {
    await expect(apply(action, {})).rejects.toThrow(message);
  });
});

describe('include and exclude', () => {
  const mark = 'actions: [{action: insert, key: hit, value: true}]';
  const hits = (items) => items.map((item) => attributesOf(item).hit === true);

  test.each([
    ['include: {match_type: strict, span_names: [GET]}', [false, false]],
    ['include: {match_type: regexp, span_names: [GET]}', [true, false]],
    ['include: {match_type: strict, services: [cart], span_kinds: [SPAN_KIND_CLIENT]}', [false, true]],
    ['include: {match_type: strict, attributes: [{key: code, value: 200}]}', [true, false]],
    ['include: {match_type: regexp, attributes: [{key: code, value: ^2}]}', [true, true]],
    ['include: {attributes: [{key: code}, {key: db}]}', [false, true]],
    ['include: {match_type: strict, libraries: [{name: lib, version: "2"}]}', [false, false]],
    ['include: {match_type: strict, libraries: [{name: lib}]}\nexclude: {attributes: [{key: db}]}', [true, false]],
    ['exclude: {match_type: strict, resources: [{key: service.name, value: cart}]}', [false, false]],
  ])('spans: %s', async (sections, expected) => {
    const spans = [
      span({ name: 'GET /a', kind: 2, attrs: { code: 200n } }),
      span({ name: 'SELECT', kind: 3, attrs: { code: '200', db: 'pg' } }),
    ];
    await processed(
      'attributes',
      `${mark}\n${sections}`,
      batch('traces', spans, { 'service.name': 'cart' }, { name: 'lib', version: '1' }),
    );
    expect(hits(spans)).toEqual(expected);
  });

  test.each([
    ['{match_type: regexp, log_bodies: [^paid]}', [true, false, false]],
    ['{match_type: strict, log_severity_texts: [ERROR]}', [false, true, false]],
    ['{log_severity_number: {min: 13}}', [false, true, false]],
    ['{log_severity_number: {min: 13, match_undefined: true}}', [false, true, true]],
  ])('logs: %s', async (include, expected) => {
    const logs = [
      log({ body: 'paid 3', severityNumber: 9 }),
      log({ severityNumber: 17, severityText: 'ERROR' }),
      log(),
    ];
    await processed('attributes', `${mark}\ninclude: ${include}`, batch('logs', logs));
    expect(hits(logs)).toEqual(expected);
  });

  test('metrics are picked by name, and all their points are edited', async () => {
    const points = [point(), point(), point()];
    const input = batch('metrics', [gauge('a', points.slice(0, 2)), gauge('b', points.slice(2))]);
    await processed('attributes', `${mark}\ninclude: {match_type: strict, metric_names: [a]}`, input);
    expect(hits(points)).toEqual([true, true, false]);
  });

  test.each([
    ['{match_type: strict}', 'needs something to match'],
    ['{span_names: [a]}', 'match_type is needed'],
    ['{match_type: strict, span_kinds: [server]}', 'is not one of SPAN_KIND_INTERNAL'],
    ['{match_type: regexp, attributes: [{key: a, value: 1}]}', 'must be a string'],
    ['{match_type: strict, log_bodies: [a]}', 'include.log_bodies does not apply to traces'],
  ])('refuses %s', async (include, message) => {
    await expect(startProcessor('attributes', 'traces', `${mark}\ninclude: ${include}`)).rejects.toThrow(message);
  });
});
