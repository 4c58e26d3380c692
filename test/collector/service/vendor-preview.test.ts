import { expect, test } from 'vitest';
import { secretHider } from '../../../electron/collector/config/mask';
import { useAwsEnv } from '../../support/aws';
import { httpBackend } from '../../support/backends';
import { PATIENTLY } from '../../support/collector';
import { testEngine } from '../../support/engine';
import { log, logs, span, traces } from '../../support/telemetry';

const configFor = (origin: string, more = '', pipelines = '') => `
receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } }
exporters:
  awsxray: { region: eu-west-1, endpoint: '${origin.replace('//', '//me:proxy-password@')}', role_arn: '${more && 'arn:aws:iam::1:role/r'}' }
  ${more}
service:
  pipelines:
    traces: { receivers: [otlp], exporters: [awsxray] }
    ${pipelines}`;

const itemsAt = async (engine, pipeline, exporter) =>
  (await engine.get(`/api/pipelines/${pipeline}/exporters/${exporter}/items`)).items;

test('a rehearsal shows the documents, newest first, and neither sends nor asks for a role', async () => {
  const { origin, requests } = await httpBackend();
  useAwsEnv(origin);
  const yaml = configFor(
    origin,
    'awscloudwatchlogs: { nonsense: 1 }',
    'logs: { receivers: [otlp], exporters: [awsxray, awscloudwatchlogs] }',
  );
  const engine = await testEngine({ rehearse: true, yaml });
  expect(await itemsAt(engine, 'traces', 'awsxray')).toEqual([]);
  await engine.send(
    traces([span({ name: 'old' }), span({ name: 'new', traceState: 'a=b', attrs: { leak: 'proxy-password' } })]),
  );
  await engine.send(logs([log()]));

  const [newest, older] = await itemsAt(engine, 'traces', 'awsxray');
  expect(JSON.parse(newest.documents[0].text)).toMatchObject({
    name: 'new',
    metadata: { default: { leak: '[REDACTED]' } },
  });
  const lost = ({ notes }) => notes.filter(({ kind }) => kind === 'lost').map(({ field }) => field);
  expect([lost(newest), lost(older)]).toEqual([['traceState'], []]);
  expect(await itemsAt(engine, 'logs', 'awsxray')).toMatchObject([{ error: 'the awsxray exporter takes no logs' }]);

  const { pipelines } = await engine.get('/api/pipelines');
  const wrong = pipelines.find(({ id }) => id === 'logs').exporters.find(({ id }) => id === 'awscloudwatchlogs');
  expect([wrong.isStandIn, wrong.hasPreview, wrong.sent]).toEqual([true, undefined, 1]);
  expect(JSON.stringify((await engine.get('/api/config')).warnings)).toContain('outside a rehearsal, this is an error');
  await engine.stop();
  expect(requests).toEqual([]);
});

test('outside a rehearsal the preview is what was sent', async () => {
  const { origin, requests } = await httpBackend();
  useAwsEnv(origin);
  const engine = await testEngine({ yaml: configFor(origin) });
  await engine.send(traces([span({ statusCode: 2, statusMessage: 'no' })]));
  await expect.poll(() => requests.length, PATIENTLY).toBe(1);
  const [{ documents }] = await itemsAt(engine, 'traces', 'awsxray');
  expect(JSON.parse(requests[0].body).TraceSegmentDocuments).toEqual([documents[0].text]);
});

test('the parts of a secret are hidden too, but not inside an innocent word', () => {
  const hide = secretHider({
    connection_string: 'InstrumentationKey=0000-1111;Other=1',
    headers: { authorization: 'Splunk a"b+c.def', env: 'prod' },
    index: 'main',
  });
  expect(hide('{"iKey":"0000-1111","t":"a\\"b+c.def","index":"main","n":"product prod"}')).toBe(
    '{"iKey":"[REDACTED]","t":"[REDACTED]","index":"main","n":"product [REDACTED]"}',
  );
});
