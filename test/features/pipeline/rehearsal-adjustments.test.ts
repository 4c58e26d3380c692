import { expect, test } from 'vitest';
import { testEngine } from '../../support/engine';
import { flatten, log, logs } from '../../support/telemetry';

const CONFIG = `receivers: {k8s_events: }
processors: {k8sattributes: {extract: {metadata: [k8s.namespace.name]}}}
exporters: {nop: }
service: {pipelines: {logs/events: {receivers: [k8s_events], processors: [k8sattributes], exporters: [nop]}}}
spanlight: {pod: {namespace: written}}
`;

test('a pipeline is fed and its pod described, with no edit of the config', async () => {
  const engine = await testEngine({ yaml: CONFIG, rehearse: true });
  const adjust = (body) => engine.request('PUT', '/api/config/rehearsal', body);
  const pipeline = async () => (await engine.get('/api/pipelines')).pipelines[0];

  const answer = await (await adjust({ feed: { 'logs/events': true }, pod: { namespace: '${entered}' } })).json();
  expect(answer).toMatchObject({ text: CONFIG, isEdited: false, simulated: { pod: { isEntered: true } } });
  expect(await pipeline()).toMatchObject({
    fedFrom: 'otlp/local',
    processors: [{ simulates: 'pod', isStandIn: false }],
  });
  engine.httpPort = (await engine.status()).endpoints.find(({ id }) => id === 'otlp/local/http').port;
  await engine.send(logs([log()]));
  expect(flatten(await engine.exported()).join()).toContain('${entered}');

  for (const wrong of [{ feed: { traces: true } }, { pod: { kind: 'vm' } }])
    expect((await adjust(wrong)).status).toBe(422);
  const undone = await (await adjust({ feed: { 'logs/events': false }, pod: null })).json();
  expect(undone.simulated.pod).toEqual({ description: { namespace: 'written' }, isEntered: false });
  expect((await pipeline()).receivers.map(({ id }) => id)).toEqual(['k8s_events']);
});

test('outside a rehearsal nothing is adjusted', async () => {
  const engine = await testEngine();
  expect((await engine.request('PUT', '/api/config/rehearsal', { feed: { logs: true } })).status).toBe(422);
});
