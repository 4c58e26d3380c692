import { expect, test } from 'vitest';
import { findCredentials } from '../../electron/collector/config/credentials';
import { tempFolder } from '../support/engine';
import { startProduct } from '../support/product';
import type { Product } from '../support/product';

test.each<[string, string | undefined]>([
  ['headers: {x-api-key: abc}', 'headers::x-api-key'],
  ['headers: {authorization: "Bearer abc"}', 'headers::authorization'],
  ['headers: [{name: authorization, value: abc}]', 'headers::0::value'],
  ['password: 1234', 'password'],
  ['token: "${env:TOKEN:-abc}"', 'token'],
  ['token: "$${TOKEN}"', 'token'],
  ['tls: {key_pem: abc}', 'tls::key_pem'],
  ['endpoint: "http://me:abc@127.0.0.1"', 'endpoint'],
  ['endpoint: "http://127.0.0.1/?api_key=abc"', 'endpoint'],
  ['headers: {authorization: "Bearer ${env:TOKEN}"}', undefined],
  ['headers: {content-type: text/plain}', undefined],
  ['token: "${file:token.txt}"', undefined],
  ['token: ""', undefined],
  ['tls: {key_file: key.pem}', undefined],
  ['endpoint: "http://me:${env:PASSWORD}@127.0.0.1/?token=${TOKEN}"', undefined],
])('in %s, the credential is at %s', (fields, path) => {
  expect(findCredentials(`exporters: {a: {${fields}}}`)).toEqual(path ? [`exporters::a::${path}`] : []);
});

test('the window and the terminal tell of a saved credential, at each start until it is gone', async () => {
  const config = (token: string) => `receivers: {otlp: {protocols: {http: }}}
extensions: {bearertokenauth: {token: '${token}'}}
exporters: {viewer: }
service: {pipelines: {logs: {receivers: [otlp], exporters: [viewer]}}}`;
  const told = 'holds a credential (extensions::bearertokenauth::token)';
  const dataDir = await tempFolder();
  const notices = async (app: Product) => (await app.status()).notices.map(({ message }) => message).join();
  const run = async (use: (app: Product) => Promise<void>) => {
    const app = await startProduct({ dataDir, env: { SAVED_TOKEN: 'hunter2' } });
    await use(app).finally(() => app.stop());
    expect(app.output.stderr).toContain(told);
    expect(app.output.stderr).not.toContain('hunter2');
  };
  await run(async (app) => {
    await app.call('PUT', '/api/config', { text: config('hunter2') });
    expect(await notices(app)).toContain(told);
  });
  await run(async (app) => {
    expect(await notices(app)).toContain(told);
    await app.call('PUT', '/api/config', { text: config('${env:SAVED_TOKEN}') });
    expect(await notices(app)).not.toContain('credential');
  });
});
