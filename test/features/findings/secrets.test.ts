import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { addComponent } from '../../../electron/features/pipeline/analysis/forms';
import { maskForm } from '../../../electron/features/pipeline/analysis/forms/processors';
import { toAttributes } from '../../../electron/otlp/attributes';
import { log, logs, span, START, traces } from '../../support/telemetry';
import { from, sharedEngine, times } from './support';

const { find, engine } = sharedEngine();

/** Every secret below holds this or is a card number, so one search of an answer shows a leak. */
const SECRET = 'q7Zk2mXw9Lp4';
const LEAK = new RegExp(`${SECRET}|4532.?0151|4111.?1111`, 'i');

const LEAKY: Record<string, [value: any, label: string]> = {
  'http.request.header.authorization': [[`Bearer ${SECRET}`], 'an authorization header'],
  'http.request.header.cookie': [`theme=dark; sid=${SECRET}`, 'a cookie'],
  dbPassword: [SECRET, 'a password'],
  'app.api_key': [SECRET, 'a token or key'],
  'db.address': [`postgres://app:${SECRET}@db:5432/shop`, 'a password'],
  'url.full': [`https://example.com/a?sig=REDACTED&access_token=${SECRET}&b=1`, 'a token'],
  'request.body': [`{"user":"ann","password":"${SECRET}"}`, 'a password'],
  claims: [`eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.${SECRET}`, 'a token'],
  stripe: [['sk', 'live', SECRET].join('_'), 'an API key'],
  'payment.card': [4532015112830366n, 'a card number'],
  note: ['paid with 4532 0151 1283 0366', 'a card number'],
  sample: ['4111111111111111', 'a card number'],
};
const map = (fields: Record<string, any>) => ({ entries: toAttributes(fields) });
const leaky = () => [
  from('shop', ...Object.entries(LEAKY).map(([key, [value]]) => span({ attrs: { [key]: value } }))),
  logs([log({ body: `sent Bearer ${SECRET} for card 4532015112830366` })], { 'service.name': 'shop' }),
  logs(
    [
      log({ body: map({ user: map({ password: SECRET }) }) }),
      log({ body: map({ headers: [map({ Authorization: `Basic ${SECRET}` })] }) }),
      log({ body: map({ request: map({ keys: [['sk', 'live', SECRET].join('_')], url: `/a?token=${SECRET}` }) }) }),
    ],
    { 'service.name': 'till' },
  ),
  from('till', span({ name: `login password=${SECRET}`, statusMessage: `refused Bearer ${SECRET}` })),
  from(
    'shop',
    span({
      events: [
        {
          name: 'exception',
          time: START,
          droppedAttributesCount: 0,
          attributes: toAttributes({ 'exception.message': `redis://:${SECRET}@cache` }),
        },
      ],
    }),
  ),
];

test('finds each kind of secret, and shows none', async () => {
  const found = await find(...leaky());
  expect(found.map(({ title }) => title).sort()).toEqual(
    [
      ...Object.entries(LEAKY).map(([key, [, label]]) => `shop sends ${label} in ${key}`),
      'shop sends a token and a card number in log bodies',
      'shop sends a password in span events or status messages',
      'till sends a password in the field password of log bodies',
      'till sends a token in the field Authorization of log bodies',
      'till sends a token and an API key in log bodies',
      'till sends a password in span names',
      'till sends a token in span events or status messages',
    ].sort(),
  );
  expect(JSON.stringify(found)).not.toMatch(LEAK);
  expect(found.find(({ title }) => title.endsWith('db.address'))).toMatchObject({
    level: 'error',
    count: 1,
    examples: [{ note: 'postgres://app:****' }],
  });
});

test('masks a secret in what other rules quote, and finds one in a name or a resource', async () => {
  const found = await find(
    traces(
      ['a', 'b', 'c'].map((page) => span({ name: `GET https://ann:${SECRET}@example.com/${page}` })),
      {
        'service.name': 'web',
        'process.command_line': `web --password=${SECRET}`,
      },
    ),
  );
  expect(found.map(({ title }) => title)).toEqual([
    'web sends a password in process.command_line',
    'web sends a password in span names',
    'Span names in web hold raw URLs',
  ]);
  expect(JSON.stringify(found)).not.toMatch(LEAK);
});

test('is quiet on masks, placeholders, counts of tokens and random ids', async () => {
  const digits = (n: number) => `4${BigInt(`0x${createHash('sha1').update(`${n}`).digest('hex')}`)}`.slice(0, 16);
  const harmless = [
    ...['****', 'Bearer ****', '[REDACTED]', 'approved'].map((authorization) => ({ authorization })),
    ...['****', '', '<hidden>', 'null'].map((password) => ({ password })),
    { 'user.has_password': true, cookie: 'theme=dark', 'gen_ai.usage.input_tokens': 123456789n },
    { next_page_token: SECRET, 'cache.key': SECRET, 'k8s.secret': 'db-login-2', token: 'identifier' },
    { 'url.full': `https://REDACTED:REDACTED@example.com:8080/@ann?token=REDACTED&page_token=${SECRET}` },
    { 'db.query.text': 'UPDATE users SET password=$1, token=:token2345 WHERE a.token=b.token' },
    { 'order.id': '4532015112830366', 'card.number': '4532015112830367', ratio: '0.4111111111111111' },
    { 'payment.card': '**** **** **** 0366', uuid: '45320151-1283-0366-4532-015112830366' },
    ...times(200, (n) => ({ reference: digits(n) })),
  ];
  const bodies = ['Bearer authentication failed', 'password reset for ann', 'order 4532015112830366 shipped'];
  const found = await find(
    from('shop', ...harmless.map((attrs) => span({ attrs }))),
    logs(bodies.map((body) => log({ body }))),
  );
  expect(found).toEqual([]);
});

test('the masks that findings offer keep every secret out of the store', async () => {
  let { text } = await engine().get('/api/config');
  for (const { mask } of await find(...leaky())) {
    const { signals, ...values } = mask!;
    text = addComponent(
      text,
      maskForm,
      values,
      signals.map((signal) => ({ id: signal, signal })),
    ).text;
  }
  await engine().call('PUT', '/api/config', { text });
  expect(await find(...leaky())).toEqual([]);
  const stored = (await engine().exportedLines()).join();
  expect(stored).not.toMatch(LEAK);
  expect(stored).toContain('https://example.com/a?sig=REDACTED&****&b=1');
});
