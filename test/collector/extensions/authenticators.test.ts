/** The headers and forms expected of basicauth, oauth2client and headers_setter are those that a real Collector sends. */
import { generateKeyPairSync, verify } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Metadata, status } from '@grpc/grpc-js';
import { expect, onTestFinished, test } from 'vitest';
import { scopeOf } from '../../../electron/collector/extensions/auth/sigv4';
import { encodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { signerOf, useAwsEnv } from '../../support/aws';
import { grpcBackend, httpBackend } from '../../support/backends';
import { PATIENTLY, runCollector } from '../../support/collector';
import { startExporter, startExtension } from '../../support/components';
import { tempFolder } from '../../support/engine';
import { grpcClient } from '../../support/grpc';
import { attributesOf, itemsIn, span, traces } from '../../support/telemetry';

const basic = (login: string) => `Basic ${Buffer.from(login).toString('base64')}`;
const token = (fields = {}) => ({ body: JSON.stringify({ access_token: 'abcd', token_type: 'bearer', ...fields }) });
const AT_ONCE = { sending_queue: { enabled: false }, retry_on_failure: { enabled: false } };

async function fileWith(text: string) {
  const path = join(await tempFolder(), 'secret');
  await writeFile(path, text);
  return path;
}

/** An OTLP exporter whose `send` settles with the backend's answer. */
async function exporterWith(type: string, config, path = '/in') {
  const backend = await httpBackend();
  const settings = { ...AT_ONCE, traces_endpoint: backend.origin + path, auth: { authenticator: type } };
  const { exporter } = await startExporter('otlp_http', settings, await startExtension(type, config));
  return { requests: backend.requests, send: () => exporter.export(traces([span()])) };
}

// Made by OpenSSL, libxcrypt and Python's hashlib.
test.each([
  'größe',
  '{SHA}k8ajrPG0ob66JdikWjzNcZchU4s=',
  '{SSHA}kTGpQwjvAukyzX3cp3iaT4Iqyo9zYWx0',
  '$apr1$abcd$/42DTtxM3Qm1yAG04bc150',
  '$1$abcd$AUT36gPGVCxKHFikol3ur0',
  '$2y$04$abcdefghijklmnopqrstuu1v0B5ok1kxAry9VJ2cvgfLh58RW0RRW',
  '$5$abcd$tihsLN/jHATgu3XxENpS2QiSF0CJEv/Q2KAaf1vA8k1',
  '$6$abcd$KlZzJTMgZoRd/msCuAJNyKptIQ0Q8B1BtWwbGKYfldexWodR/7zYoxmfZQwt6slh8guaUmVv09T1owiUKmUec.',
])('htpasswd admits only the password of %s', async (hash) => {
  const file = await fileWith('# team\r\nann:old\r\nbob:own\r\n');
  const guard = await startExtension('basicauth', { htpasswd: { file, inline: `ann:${hash}` } });
  const admitted: string[] = [];
  for (const login of ['ann:old', 'ann:größe', 'ann:', 'ann:größe ', 'bob:größe', 'bob:own', 'eve:', 'ann']) {
    if (!(await guard.objection(() => basic(login)))) admitted.push(login);
  }
  expect(admitted).toEqual(['ann:größe', 'bob:own']);
});

test('a guarded receiver names its user, and headers go on with the data, also through a merging queue', async () => {
  const [http, grpc] = [await httpBackend(), await grpcBackend()];
  const { address, send, store } = await runCollector(`
extensions:
  basicauth: { htpasswd: { inline: 'ann:größe' } }
  headers_setter/grpc: { headers: [{ key: user, from_attribute: username }] }
  headers_setter:
    additional_auth: basicauth/out
    headers:
      - { action: insert, key: Have, value: new }
      - { action: insert, key: inserted, value: new }
      - { action: update, key: absent, value: new }
      - { action: update, key: stale, value: new }
      - { action: delete, key: gone }
      - { key: tenant, from_context: X-Tenant }
      - { key: fallback, from_context: nope, default_value: d }
  basicauth/out: { client_auth: { username: ü, password_file: '${await fileWith('p:ä\n')}' } }
receivers::otlp::protocols:
  http: { auth: { authenticator: basicauth } }
  grpc: { endpoint: '127.0.0.1:0', include_metadata: true, auth: { authenticator: basicauth } }
processors: { attributes: { actions: [{ action: insert, key: user, from_context: auth.username }] } }
exporters:
  otlp_grpc: { endpoint: '${grpc.endpoint}', tls: { insecure: true }, auth: { authenticator: headers_setter/grpc } }
  otlp_http:
    endpoint: '${http.origin}'
    headers: { have: old, stale: old, gone: old }
    auth: { authenticator: headers_setter }
    sending_queue: { batch: { min_size: 2, flush_timeout: 1h, partition: { metadata_keys: [X-Tenant] } } }
service:
  extensions: [basicauth, headers_setter, headers_setter/grpc, basicauth/out]
  pipelines::traces: { processors: [attributes], exporters: [viewer, otlp_grpc, otlp_http] }`);
  const client = grpcClient(address('otlp/grpc'));
  onTestFinished(client.close);
  const sendAs = async (login: string, tenant: string) => {
    const metadata = Metadata.fromHttp2Headers({ authorization: basic(login), 'x-tenant': tenant });
    return (await client.send('traces', encodeProtobuf(traces([span()])), metadata)).error?.code;
  };
  expect([await send(traces([span()])), await sendAs('ann:no', 'a')]).toEqual([401, status.UNAUTHENTICATED]);
  for (const tenant of 'abab') expect(await sendAs('ann:größe', tenant)).toBeUndefined();

  await expect.poll(() => [http.requests.length, grpc.requests.length], PATIENTLY).toEqual([2, 4]);
  expect(http.requests.map(({ headers }) => headers.tenant).sort()).toEqual(['a', 'b']);
  const { have, inserted, absent, stale, gone, fallback, authorization } = http.requests[0].headers;
  expect([have, inserted, absent, stale, gone, fallback]).toEqual(['old', 'new', undefined, 'new', undefined, 'd']);
  expect([authorization, grpc.requests[0].headers.user]).toEqual(['Basic w7w6cDrDpA==', 'ann']);
  expect(itemsIn(store.batches).map(attributesOf)).toEqual(Array(4).fill({ user: 'ann' }));
});

test('one OAuth token serves all requests until it is about to expire', async () => {
  const server = await httpBackend((_, index) => token({ access_token: `t${index}`, expires_in: index ? 3600 : 60 }));
  const config = {
    token_url: server.origin,
    client_id: 'i d',
    client_secret: 's+/ä*~',
    scopes: ['a', 'b'],
    endpoint_params: { audience: 'x y' },
  };
  const { requests, send } = await exporterWith('oauth2client', config);
  await send();
  await Promise.all([send(), send()]);
  await send();
  expect(requests.map(({ headers }) => headers.authorization)).toEqual(['Bearer t0', ...Array(3).fill('Bearer t1')]);
  expect(server.requests[0].headers.authorization).toBe('Basic aStkOnMlMkIlMkYlQzMlQTQlMkF+');
  expect(String(server.requests[0].body)).toBe('audience=x+y&grant_type=client_credentials&scope=a+b');
});

test('the secret goes in the form if the header is refused, and a refusal does not quote it', async () => {
  let isOpen = false;
  const server = await httpBackend(({ headers, body }) =>
    isOpen && !headers.authorization ? token() : { status: 401, body: `bad ${body}` },
  );
  const { requests, send } = await exporterWith('oauth2client', {
    token_url: server.origin,
    client_id: 'id',
    client_secret: 'hush now',
  });
  await expect(send()).rejects.toMatchObject({
    retryAfterMs: 0,
    message: expect.stringContaining('client_secret=[REDACTED]&'),
  });
  isOpen = true;
  await send();
  expect(String(server.requests.at(-1).body)).toBe('client_id=id&client_secret=hush+now&grant_type=client_credentials');
  expect(requests.map(({ headers }) => headers.authorization)).toEqual(['Bearer abcd']);
});

test('the JWT grant signs its claims', async () => {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const server = await httpBackend(() => token());
  const { send } = await exporterWith('oauth2client', {
    token_url: server.origin,
    grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer',
    client_id: 'id',
    client_certificate_key: privateKey.export({ type: 'pkcs1', format: 'pem' }),
    client_certificate_key_id: 'k',
    signature_algorithm: 'RS384',
    claims: { n: 1 },
  });
  await send();
  const parts = new URLSearchParams(String(server.requests[0].body)).get('assertion')!.split('.');
  const [header, claims, signature] = parts.map((part): any => Buffer.from(part, 'base64url'));
  expect(JSON.parse(header)).toEqual({ alg: 'RS384', typ: 'JWT', kid: 'k' });
  expect(JSON.parse(claims)).toMatchObject({ iss: 'id', sub: 'id', aud: server.origin, n: 1 });
  expect(verify('sha384', Buffer.from(parts.slice(0, 2).join('.')), publicKey, signature)).toBe(true);
});

test('sigv4auth signs the compressed body and the query, as the role that it assumed once', async () => {
  const credentials = `<AccessKeyId>ASIAROLE</AccessKeyId><SecretAccessKey>role-secret</SecretAccessKey>
    <SessionToken>role-token</SessionToken><Expiration>2100-01-01T00:00:00Z</Expiration>`;
  const sts = await httpBackend(() => ({
    body: `<AssumeRoleResponse><AssumeRoleResult><Credentials>${credentials}</Credentials></AssumeRoleResult></AssumeRoleResponse>`,
  }));
  useAwsEnv(sts.origin);
  const config = {
    region: 'eu-west-1',
    service: 'aps',
    assume_role: { arn: 'arn:aws:iam::1:role/r', external_id: 'x1' },
  };
  const { requests, send } = await exporterWith('sigv4auth', config, '/write?b=2&a=1');
  await Promise.all([send(), send()]);
  await send();
  expect(signerOf(requests[2], 'role-secret')).toBe('ASIAROLE eu-west-1 aps');
  expect(requests[2].headers).toMatchObject({ 'x-amz-security-token': 'role-token', 'content-encoding': 'gzip' });
  expect(sts.requests.map((request) => signerOf(request))).toEqual(['AKIDMADEUP eu-west-1 sts']);
  expect(String(sts.requests[0].body)).toContain('ExternalId=x1');
});

test('sigv4auth tells the service and region from the hosts that it knows', () => {
  const unset = { service: '', region: '' };
  expect(scopeOf('aps-workspaces.eu-west-1.amazonaws.com', unset)).toEqual({ service: 'aps', region: 'eu-west-1' });
  expect(scopeOf('search-a.us-east-2.es.amazonaws.com', { ...unset, region: 'r' })).toEqual({
    service: 'es',
    region: 'r',
  });
  expect(() => scopeOf('localhost', { ...unset, region: 'r' })).toThrow("can't tell the service");
});

test.each([
  ['sigv4auth: {}', 'only over HTTP'],
  ['basicauth: { client_auth: { username: a } }', 'needs TLS'],
  ['basicauth: { htpasswd: { inline: "a:b" } }', 'not an authenticator for exporters'],
  ['basicauth: { htpasswd: { inline: "lonely" } }', 'line 1 of htpasswd::inline'],
  ['basicauth: {}', 'either htpasswd or client_auth'],
  ['oauth2client: { token_url: "http://127.0.0.1:1", client_id: a }', 'needs client_secret'],
  ['headers_setter: { headers: [{ key: a }] }', 'needs exactly one of'],
  ['headers_setter: { headers: [{ key: a, value: b }], additional_auth: headers_setter }', 'back to itself'],
])('%s is refused for plain gRPC', async (extension, cause) => {
  const [id] = extension.split(':');
  const { endpoint } = await grpcBackend();
  const yaml = `
extensions: { ${extension} }
exporters: { otlp_grpc: { endpoint: '${endpoint}', tls: { insecure: true }, auth: { authenticator: ${id} } } }
service: { extensions: [${id}], pipelines::traces::exporters: [otlp_grpc] }`;
  await expect(runCollector(yaml)).rejects.toThrow(cause);
});
