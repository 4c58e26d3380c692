import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { SMTPServer, type SMTPServerOptions } from 'smtp-server';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { httpBackend } from '../../support/backends';
import { certificates } from '../../support/certificates';
import { openEngine, testEngine, type TestEngine } from '../../support/engine';
import { runCli, startProduct } from '../../support/product';
import { log, logs, MS } from '../../support/telemetry';

let engine: TestEngine;
beforeAll(async () => void (engine = await openEngine()));
afterAll(() => engine.stop());

const FIRING = { name: 'Quiet', signal: 'logs', q: 'absent', operator: '<', threshold: 1 };
const add = (rule: object) => engine.call('POST', '/api/alerts', { ...FIRING, ...rule });
const soon = (read: () => unknown) => expect.poll(read, { timeout: 40_000 });
const viewOf = async (id: string) => (await engine.get('/api/alerts')).alerts.find((alert: any) => alert.id === id);

async function bodyFor(rule: object) {
  const hook = await httpBackend();
  await add({ webhook: hook.origin, ...rule });
  await soon(() => hook.requests.length).toBe(1);
  return JSON.parse(hook.requests[0].body);
}

async function mailServer(options: SMTPServerOptions = {}) {
  const mails: { user: unknown; to: string[]; source: string }[] = [];
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    disabledCommands: ['STARTTLS'],
    closeTimeout: 100,
    onAuth: ({ username, password }, _session, done) =>
      password === 'made-up' ? done(null, { user: username }) : done(new Error(`${password} is wrong`)),
    onRcptTo: ({ address }, _session, done) => done(address.startsWith('gone@') ? new Error('No such user') : null),
    async onData(stream, { user, envelope }, done) {
      mails.push({ user, to: envelope.rcptTo.map(({ address }) => address), source: await text(stream) });
      done();
    },
    ...options,
  }).on('error', () => {});
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => new Promise<void>((resolve) => server.close(resolve)));
  const { port } = server.server.address() as AddressInfo;
  return { mails, email: { to: ['me@example.test'], host: '127.0.0.1', port, security: 'none' } };
}

test('Slack is sent plain text, with its three control characters escaped', async () => {
  const plain = (words: string) => ({ type: 'plain_text', text: words, emoji: false });
  expect(await bodyFor({ preset: 'slack', name: '<!channel> *a* & b' })).toMatchObject({
    text: '&lt;!channel&gt; *a* &amp; b is firing: logs {absent} in 1m &lt; 1 (now 0)',
    mrkdwn: false,
    blocks: [
      { type: 'header', text: plain('Firing: &lt;!channel&gt; *a* &amp; b') },
      { type: 'section', text: plain('Now 0: logs {absent} in 1m &lt; 1') },
    ],
  });
});

test('Discord is sent no mention, link or markup', async () => {
  expect(await bodyFor({ preset: 'discord', name: '@everyone [a](http://b)\n# _c_' })).toEqual({
    content: '**Firing\\: \\@everyone \\[a\\](http\\://b) \\# \\_c\\_**\nNow 0\\: logs {absent} in 1m \\< 1',
    allowed_mentions: { parse: [] },
    flags: 4,
  });
});

test("long text is cut to each service's limits, and never inside an escape or a character", async () => {
  const long = { name: '&'.repeat(200), q: `"${'😀*'.repeat(2000)}"` };
  const { blocks } = await bodyFor({ ...long, preset: 'slack' });
  expect(blocks[0].text.text).toBe(`Firing: ${'&amp;'.repeat(28)}…`);
  const { content } = await bodyFor({ ...long, preset: 'discord' });
  const { payload } = await bodyFor({ ...long, preset: 'pagerduty', routingKey: 'key' });
  for (const [words, limit] of [
    [blocks[1].text.text, 3000],
    [content, 2000],
    [payload.summary, 1024],
  ]) {
    expect(words).toMatch(/[😀*]…$/u);
    expect([limit, limit - 1]).toContain(words.length);
  }
});

test('PagerDuty resolves the incident that it triggered, also when the rule is deleted', async () => {
  const hook = await httpBackend(() => ({ status: 202 }));
  const rule = { preset: 'pagerduty', routingKey: 'made-up', webhook: hook.origin };
  const { id } = await add({ ...rule, q: 'heartbeat' });
  await engine.send(logs([log({ time: BigInt(Date.now()) * MS, body: 'heartbeat' })]));
  await soon(() => hook.requests.length).toBe(2);
  const other = await add(rule);
  await engine.request('DELETE', `/api/alerts/${other.id}`);
  await soon(() => hook.requests.length).toBe(4);
  const payload = { summary: expect.stringContaining('Quiet is firing'), source: 'spanlight', severity: 'error' };
  expect(hook.requests.map(({ body }) => JSON.parse(body))).toMatchObject(
    [id, other.id].flatMap((each) => [
      { routing_key: 'made-up', dedup_key: `spanlight-${each}`, event_action: 'trigger', payload },
      { routing_key: 'made-up', dedup_key: `spanlight-${each}`, event_action: 'resolve' },
    ]),
  );
});

test('a throttled message is sent again, and a refusal is quoted', async () => {
  const throttled = { status: 429, headers: { 'retry-after': '0.01' } };
  const hook = await httpBackend((_request, index) => (index === 0 ? throttled : { status: 404, body: 'no_service' }));
  const { id } = await add({ preset: 'slack', webhook: hook.origin });
  await soon(async () => (await viewOf(id)).webhookFailure).toBe('Slack answered 404: no_service');
  expect(hook.requests).toHaveLength(2);
});

test('an email logs in with a variable, and a name stays within its subject', async () => {
  vi.stubEnv('ALERT_TEST_PASSWORD', 'made-up');
  onTestFinished(() => void vi.unstubAllEnvs());
  const { mails, email } = await mailServer();
  const login = { user: 'me', passwordEnv: 'ALERT_TEST_PASSWORD', to: [...email.to, 'gone@example.test'] };
  const { id } = await add({ name: 'Quiet\r\nBcc: other@example.test', email: { ...email, ...login } });
  await soon(async () => (await viewOf(id)).emailFailure).toBe('127.0.0.1 refused the email to gone@example.test.');
  expect(mails).toMatchObject([{ user: 'me', to: ['me@example.test'] }]);
  const [headers] = mails[0].source.split('\r\n\r\n');
  expect(headers).toMatch(/^Subject: Firing: Quiet Bcc: other@example.test\r$/m);
  expect(headers).not.toMatch(/^Bcc/m);
  expect(mails[0].source).toContain('Condition: logs {absent} in 1m < 1');
});

test('a password is never returned, and outlives an edit unless the server changes', async () => {
  const { mails, email } = await mailServer();
  const { id, rule } = await add({ email: { ...email, user: 'me', password: 'made-up' } });
  const edited = await engine.call('PUT', `/api/alerts/${id}`, { ...rule, name: 'Renamed' });
  await soon(() => mails.map(({ user }) => user)).toEqual(['me', 'me']);
  expect(JSON.stringify([rule, edited, await viewOf(id)])).not.toContain('made-up');
  const moved = { ...rule, email: { ...rule.email, port: (await mailServer()).email.port } };
  expect(await (await engine.request('PUT', `/api/alerts/${id}`, moved)).text()).toContain('Give the password of me');
});

test.each([
  [{ security: 'starttls' }, {}, /STARTTLS/],
  [{ security: 'tls' }, { secure: true }, /certificate/],
  [{ user: 'me', password: 'mistyped' }, {}, /535 \[REDACTED\] is wrong/],
  [{ user: 'me', passwordEnv: 'ALERT_TEST_UNSET' }, {}, /ALERT_TEST_UNSET is not set/],
])('with %j no email is sent, and the rule says why', async (settings, options, why) => {
  const { mails, email } = await mailServer(options);
  const { id } = await add({ email: { ...email, ...settings } });
  await soon(async () => (await viewOf(id)).emailFailure ?? '').toMatch(why);
  expect(mails).toEqual([]);
});

test('an email goes over TLS and STARTTLS to a server whose authority is trusted', async () => {
  const { pem, ca_file } = await certificates();
  const product = await startProduct({ env: { NODE_EXTRA_CA_CERTS: ca_file, SMTP_PASSWORD: 'made-up' } });
  onTestFinished(async () => void (await product.stop()));
  for (const security of ['tls', 'starttls']) {
    const strict = { authOptional: false, allowInsecureAuth: false, disabledCommands: [] };
    const { mails, email } = await mailServer({ ...strict, key: pem.key, cert: pem.cert, secure: security === 'tls' });
    const login = { security, user: 'me', passwordEnv: 'SMTP_PASSWORD' };
    await product.call('POST', '/api/alerts', { ...FIRING, email: { ...email, ...login } });
    await soon(() => mails).toMatchObject([{ user: 'me' }]);
  }
});

test('no email is sent in a rehearsal', async () => {
  const [own, { mails, email }] = [await testEngine({ rehearse: true }), await mailServer()];
  await own.call('POST', '/api/alerts', { ...FIRING, email });
  await soon(async () => (await own.get('/api/alerts')).alerts[0].emailFailure).toBe(
    'No email is sent in a rehearsal.',
  );
  expect(mails).toEqual([]);
});

test('the command line sets up a preset and an email', async () => {
  const [hook, { mails, email }] = [await httpBackend(), await mailServer()];
  const flags = `--logs --below 1 --preset discord --webhook ${hook.origin} --email a@example.test,b@example.test --smtp 127.0.0.1:${email.port} --smtp-security none`;
  const added = await runCli(['alerts', '--data-dir', engine.dataDir, 'add', 'Typed', 'absent', ...flags.split(' ')]);
  expect(added).toMatchObject({ code: 0, stderr: '' });
  await soon(() => [mails[0]?.to, hook.requests.length]).toEqual([['a@example.test', 'b@example.test'], 1]);
  expect(JSON.parse(hook.requests[0].body).content).toContain('Typed');
});

const EMAIL = { to: ['me@example.test'], host: '127.0.0.1' };

test.each([
  [{ preset: 'slack' }, /URL of the incoming webhook/],
  [{ preset: 'pagerduty' }, /integration key/],
  [{ email: { ...EMAIL, to: ['me@example.test\r\nBcc: x@example.test'] } }, /expected an address/],
  [{ email: { ...EMAIL, from: 'a@example.test, b@example.test' } }, /expected an address/],
  [{ email: { ...EMAIL, host: 'smtp://localhost' } }, /SMTP server/],
  [{ email: { ...EMAIL, user: 'me' } }, /Give the password/],
  [{ email: { ...EMAIL, password: 'x' } }, /needs a user/],
  [{ email: { ...EMAIL, host: 'mail.invalid', security: 'none', user: 'me', password: 'x' } }, /only to this machine/],
])('%j is refused', async (rule, message) => {
  const response = await engine.request('POST', '/api/alerts', { ...FIRING, enabled: false, ...rule });
  expect([400, 422]).toContain(response.status);
  expect(((await response.json()) as any).error.message).toMatch(message);
});
