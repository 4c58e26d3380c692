/** Electron's node:crypto and node:tls are built on BoringSSL. Here they refuse what that lacks. */
import { once } from 'node:events';
import { connect } from 'node:tls';
import { expect, test, vi } from 'vitest';
import { stringify } from 'yaml';
import { certificates } from '../support/certificates';
import { processed } from '../support/components';
import { testEngine } from '../support/engine';
import { attributesOf, batch, span } from '../support/telemetry';
import { evaluate } from './component/ottl/support';
import { errorsOf, load } from './config/support';

vi.mock('node:crypto', async (original) => {
  const real = await original<typeof import('node:crypto')>();
  const hashes = ['md4', 'md5', 'ripemd160', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512'];
  const refusing =
    (create) =>
    (name: string, ...rest) => {
      if (!hashes.includes(name.toLowerCase())) throw new Error('Digest method not supported');
      return create(name, ...rest);
    };
  const changed = {
    getHashes: () => hashes,
    createHash: refusing(real.createHash),
    createHmac: refusing(real.createHmac),
  };
  return { ...real, ...changed, default: { ...real, ...changed } };
});

vi.mock('node:tls', async (original) => {
  const real = await original<typeof import('node:tls')>();
  const suite = /^(?:ecdhe-(?:rsa|ecdsa)-)?(?:aes128-(?:sha|gcm-sha256)|aes256-(?:sha|gcm-sha384)|chacha20-poly1305)$/i;
  function createSecureContext(options) {
    const older = options.ciphers?.split(':').filter((name) => !name.startsWith('TLS_')) ?? [];
    if (older.length > 0 && !older.some((name) => suite.test(name))) throw new Error('NO_CIPHER_MATCH');
    const curves = options.ecdhCurve.split(':');
    if (!curves.every((name) => /^(?:auto|X25519|P-256|P-384|P-521)$/.test(name))) throw new Error('Unknown curve');
    return real.createSecureContext(options);
  }
  const changed = { getCiphers: () => real.getCiphers().filter((name) => suite.test(name)), createSecureContext };
  return { ...real, ...changed, default: { ...real, ...changed } };
});

/** Of "abc", from RFC 1321, FIPS 180 and FIPS 202. */
const DIGESTS = {
  md5: '900150983cd24fb0d6963f7d28e17f72',
  sha1: 'a9993e364706816aba3e25717850c26c9cd0d89d',
  sha256: 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad',
  sha512: 'ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a',
  sha3: '3a985da74fe225b2045c172d6bd390bd855f086e3e9d525b46bfe24511431532',
};

test.each([
  ['md5', DIGESTS.md5],
  ['sha1', DIGESTS.sha1],
  ['sha3', DIGESTS.sha3],
  ['hmac-sha256', /^[\da-f]{64}$/],
  ['hmac-sha512', /^[\da-f]{128}$/],
])('redaction hashes with %s', async (name, digest) => {
  const item = span({ attrs: { card: 'abc' } });
  const config = { allow_all_keys: true, blocked_values: ['abc'], hash_function: name, hmac_key: 'k'.repeat(64) };
  await processed('redaction', config, batch('traces', [item]));
  expect(attributesOf(item).card).toMatch(digest);
});

test.each(['md5', 'sha1', 'sha256', 'sha512'])('OTTL hashes with %s', (name) => {
  expect(evaluate(`${name.toUpperCase()}("abc")`)).toMatch(DIGESTS[name]);
});

const LACKED = 'TLS_RSA_WITH_AES_128_CBC_SHA256';
const withTls = (tls) => stringify({ receivers: { otlp: { protocols: { grpc: { tls } } } } });

test('a cipher suite that the runtime lacks is a warning, and the others and every curve are used', async () => {
  const { pair, pem } = await certificates();
  const kept = 'TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384';
  const engine = await testEngine({
    config: [
      'resources/default-config.yaml',
      `yaml:${withTls({
        ...pair,
        max_version: '1.2',
        cipher_suites: [LACKED, 'TLS_AES_128_GCM_SHA256', kept],
        curve_preferences: ['X25519', 'P256', 'P384', 'P521'],
      })}`,
    ],
  });
  expect((await engine.status()).notices).toMatchObject([{ message: expect.stringMatching(/cipher_suites.*lacks/) }]);
  const socket = connect({ host: '127.0.0.1', port: engine.grpcPort, ca: pem.ca });
  await once(socket, 'secureConnect');
  expect(socket.getCipher().standardName).toBe(kept);
  socket.destroy();
});

test.each([
  [{ max_version: '1.2', cipher_suites: [LACKED] }, /has none of cipher_suites/],
  [{ cipher_suites: ['TLS_MADE_UP'] }, /not a known cipher suite/],
])('%j is an error', async (tls, message) => {
  const errors = await errorsOf(load(withTls({ cert_pem: 'c', key_pem: 'k', ...tls })));
  expect(errors).toEqual([expect.stringMatching(message)]);
});
