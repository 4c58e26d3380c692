/** The Collector's `tls` section, for clients and servers. Files are read at start, never while validating. */
import { X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createSecureContext, getCiphers, rootCertificates } from 'node:tls';
import type { SecureContextOptions } from 'node:tls';
import { z } from 'zod';
import { codeOf, messageOf } from '../../../shared/errors';
import { noEffectWhen } from '../schema/no-effect-when';
import { duration, noEffect } from '../schema/schemas';

const VERSIONS = { '1.0': 'TLSv1', '1.1': 'TLSv1.1', '1.2': 'TLSv1.2', '1.3': 'TLSv1.3' } as const;
const TLS_13_SUITES = ['TLS_AES_128_GCM_SHA256', 'TLS_AES_256_GCM_SHA384', 'TLS_CHACHA20_POLY1305_SHA256'];

type Version = keyof typeof VERSIONS;

/** YAML reads a bare 1.2 as a number. */
const version = (fallback: Version): z.ZodType<Version> =>
  z
    .preprocess(
      (raw) => (typeof raw === 'number' ? raw.toFixed(1) : raw || fallback),
      z.enum(['1.0', '1.1', '1.2', '1.3']),
    )
    .default(fallback);

/** The Collector's AES and ChaCha20 suites. BoringSSL, which Electron has in place of OpenSSL, lacks some. */
const COLLECTOR_SUITE =
  /^TLS_(?:RSA|ECDHE_RSA|ECDHE_ECDSA)_WITH_(?:AES_128_(?:CBC_SHA|CBC_SHA256|GCM_SHA256)|AES_256_(?:CBC_SHA|GCM_SHA384)|CHACHA20_POLY1305_SHA256)$/;

/** From the IANA name to OpenSSL's. */
function openSslName(suite: string): string {
  if (TLS_13_SUITES.includes(suite)) return suite;
  return suite.replace(/^TLS_(RSA_)?|WITH_|CBC_|(?<=AES)_|(?<=POLY1305)_SHA256/g, '').replaceAll('_', '-');
}

const isAvailable = (suite: string): boolean =>
  TLS_13_SUITES.includes(suite) || getCiphers().includes(openSslName(suite).toLowerCase());

const cipherSuite = noEffectWhen(
  z.string().refine((suite) => COLLECTOR_SUITE.test(suite) || isAvailable(suite), 'is not a known cipher suite'),
  (suite) => COLLECTOR_SUITE.test(suite) && !isAvailable(suite),
  "has no effect: this runtime's TLS library lacks the suite",
);

const text = z.string().default('');

const shared = z.strictObject({
  cert_file: text,
  cert_pem: text,
  key_file: text,
  key_pem: text,
  min_version: version('1.2'),
  max_version: version('1.3'),
  cipher_suites: z.array(cipherSuite).default([]),
  curve_preferences: noEffectWhen(
    z.array(z.enum(['X25519', 'P256', 'P384', 'P521', 'X25519MLKEM768'])),
    (curves) => curves.includes('X25519MLKEM768'),
    'has no effect with X25519MLKEM768 in it: the default curves are used',
  ),
  include_insecure_cipher_suites: noEffect(),
  tpm: noEffect(),
});

type Shared = z.output<typeof shared>;

function checkShared(tls: Shared, issues: z.RefinementCtx): void {
  const report = (message: string): void => issues.addIssue({ code: 'custom', message });
  if (tls.cert_file && tls.cert_pem) report('takes cert_file or cert_pem, not both');
  if (tls.key_file && tls.key_pem) report('takes key_file or key_pem, not both');
  if (!(tls.cert_file || tls.cert_pem) !== !(tls.key_file || tls.key_pem)) report('needs both a certificate and a key');
  if (tls.min_version > tls.max_version) report('min_version is above max_version');
  const { cipher_suites: suites } = tls;
  if (tls.max_version < '1.3' && suites.length > 0 && suites.every((suite) => suite === undefined)) {
    report("this runtime's TLS library has none of cipher_suites: add another, or allow TLS 1.3");
  }
}

export const clientTlsConfig = shared
  .extend({
    ca_file: text,
    ca_pem: text,
    include_system_ca_certs_pool: z.boolean().default(false),
    insecure: z.boolean().default(false),
    insecure_skip_verify: z.boolean().default(false),
    server_name_override: text,
    reload_interval: noEffect("has no effect: an exporter's certificates are read when it starts"),
  })
  .superRefine(checkShared)
  .refine((tls) => !(tls.ca_file && tls.ca_pem), 'takes ca_file or ca_pem, not both');

const notForServers = noEffect('has no effect on a server: client_ca_file is what checks clients');

export const serverTlsConfig = shared
  .extend({
    client_ca_file: text,
    client_ca_file_reload: z.boolean().default(false),
    reload_interval: duration.default(0),
    ca_file: notForServers,
    ca_pem: notForServers,
    include_system_ca_certs_pool: notForServers,
  })
  .superRefine(checkShared)
  .refine((tls) => tls.cert_file || tls.cert_pem || tls.key_file || tls.key_pem, 'needs a certificate and a key');

export type ClientTlsConfig = z.output<typeof clientTlsConfig>;
export type ServerTlsConfig = z.output<typeof serverTlsConfig>;

export async function loadClientTls(tls: ClientTlsConfig): Promise<SecureContextOptions> {
  const own = await readAuthority('ca_file', tls.ca_file, tls.ca_pem);
  return loadTls(tls, own && tls.include_system_ca_certs_pool ? [...rootCertificates, own] : own);
}

export async function loadServerTls(tls: ServerTlsConfig): Promise<SecureContextOptions> {
  return loadTls(tls, await readAuthority('client_ca_file', tls.client_ca_file, ''));
}

async function loadTls(tls: Shared, ca: string | string[] | undefined): Promise<SecureContextOptions> {
  const suites = tls.cipher_suites.filter((suite) => suite !== undefined).map(openSslName);
  const options = {
    ca,
    cert: await readPem('cert_file', tls.cert_file, tls.cert_pem),
    key: await readPem('key_file', tls.key_file, tls.key_pem),
    minVersion: VERSIONS[tls.min_version],
    maxVersion: VERSIONS[tls.max_version],
    ciphers: tls.cipher_suites.length > 0 ? [...TLS_13_SUITES, ...suites].join(':') : undefined,
    ecdhCurve: tls.curve_preferences?.map((name) => name.replace(/^P/, 'P-')).join(':') || 'auto',
  };
  try {
    createSecureContext(options);
  } catch (cause) {
    throw new Error(`the TLS certificate and key can't be used: ${messageOf(cause)}`, { cause });
  }
  return options;
}

/** Node takes a CA that is empty or unreadable without a word, and may then trust the public ones. */
async function readAuthority(key: string, file: string, inline: string): Promise<string | undefined> {
  const pem = await readPem(key, file, inline);
  try {
    if (pem !== undefined) new X509Certificate(pem);
  } catch (cause) {
    throw new Error(`tls::${file ? key : 'ca_pem'} holds no PEM certificate`, { cause });
  }
  return pem;
}

async function readPem(key: string, file: string, inline: string): Promise<string | undefined> {
  if (!file) return inline || undefined;
  return readFile(file, 'utf8').catch((cause: unknown) => {
    // A key pasted where its path belongs must not be repeated.
    const path = file.includes('-----') ? 'which takes a path' : file;
    throw new Error(`tls::${key} (${path}) can't be read: ${String(codeOf(cause))}`);
  });
}
