import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Conversation } from '../../electron/features/conversation/contract';
import { cleanEnv, run } from '../interop/programs';
import { startProduct, type Product } from '../support/product';
import { installAssistants } from './install';
import { ANSWER, startMockModel } from './models/mock-model';

const CAPTURE = 'OTEL_INSTRUMENTATION_GENAI_CAPTURE_MESSAGE_CONTENT';
const CURRENT = { OTEL_SEMCONV_STABILITY_OPT_IN: 'gen_ai_latest_experimental' };

const said = (role: string, content: string) => ({ role, parts: [{ type: 'text', content }] });
const asks = (id: string, city: string) => ({ type: 'tool_call', id, name: 'get_weather', arguments: { city } });
const result = (id: string, response: string) => ({
  role: 'tool',
  parts: [{ type: 'tool_call_response', id, response }],
});

const FIRST_CALL = [
  said('system', 'You help people pack.'),
  said('user', 'What should I pack for Oslo and Lima?'),
  { role: 'assistant', parts: [asks('call_1', 'Oslo'), asks('call_2', 'Lima')] },
];
const SECOND_CALL = [
  ...FIRST_CALL,
  result('call_1', 'Rain in Oslo'),
  result('call_2', 'Rain in Lima'),
  said('assistant', ANSWER),
];
const TOTALS = { inputTokens: 120 + 210, outputTokens: 34 + 58 };

let spanlight: Product;
let model: Awaited<ReturnType<typeof startMockModel>>;
let assistants: Awaited<ReturnType<typeof installAssistants>>;
let runs = 0;

beforeAll(async () => {
  assistants = await installAssistants();
  [spanlight, model] = await Promise.all([startProduct(), startMockModel()]);
});
afterAll(() => Promise.all([spanlight?.stop(), model?.stop()]));

/** `app` is the assistant's name and its arguments. It has sent everything by the time that it exits. */
async function converse(app: string, settings: Record<string, string>) {
  const [name, ...args] = app.split(' ');
  const service = `assistant-${++runs}`;
  const env = {
    ...cleanEnv,
    ...settings,
    MODEL_URL: model.origin,
    OTEL_SERVICE_NAME: service,
    OTEL_EXPORTER_OTLP_ENDPOINT: spanlight.otlpOrigin,
    // Some versions of OpenLLMetry report their use to its makers.
    TRACELOOP_TELEMETRY: 'false',
  };
  await run([...assistants[name as keyof typeof assistants], ...args], { env });
  const q = `service=${service}`;
  const { traces } = await spanlight.get('/api/traces', { q });
  const conversation = await spanlight.get<Conversation>(`/api/traces/${traces[0].traceId}/conversation`);
  expect(conversation).toMatchObject(TOTALS);
  const { groups } = await spanlight.get('/api/aggregate', { preset: 'models', q });
  expect(groups).toMatchObject([{ values: { model: 'mock-large' }, count: 2, ...TOTALS }]);
  return conversation;
}

// OpenTelemetry's instrumentation records no cached tokens, tool definitions or time to first token.
test.each([
  ['OpenTelemetry, older form', 'python opentelemetry', { [CAPTURE]: 'true' }, false],
  ['OpenTelemetry, on spans', 'python opentelemetry', { ...CURRENT, [CAPTURE]: 'SPAN_ONLY' }, false],
  ['OpenTelemetry, as events', 'python opentelemetry', { ...CURRENT, [CAPTURE]: 'EVENT_ONLY' }, false],
  ['OpenInference', 'python openinference', {}, true],
  ['OpenLLMetry', 'python openllmetry', {}, true],
  ['all three at once', 'python opentelemetry openinference openllmetry', { [CAPTURE]: 'true' }, true],
  ['the Vercel AI SDK', 'vercel', {}, true],
])('%s gives the conversation and its totals', async (_, app, settings, recordsMore) => {
  const { calls, cachedTokens } = await converse(app, settings);
  expect(calls.map(({ messages }) => messages)).toEqual([FIRST_CALL, SECOND_CALL]);
  expect(calls).toMatchObject([
    { model: 'mock-large', repeated: [] },
    { model: 'mock-large', repeated: [0, 1, 2] },
  ]);
  expect(calls.flatMap(({ captureAdvice }) => captureAdvice ?? [])).toEqual([]);
  if (!recordsMore) return;
  expect(cachedTokens).toBe(96);
  expect(calls[0]!.tools).toMatchObject([{ name: 'get_weather', parameters: { required: ['city'] } }]);
  expect(calls[1]!.timeToFirstTokenNs).toBeGreaterThan(0);
});

test.each([
  ['python opentelemetry', {}, `${CAPTURE}=true`],
  ['python opentelemetry', CURRENT, `${CAPTURE}=SPAN_ONLY`],
  ['python openinference', { OPENINFERENCE_HIDE_INPUTS: 'true', OPENINFERENCE_HIDE_OUTPUTS: 'true' }, 'HIDE_INPUTS'],
  ['python openllmetry', { TRACELOOP_TRACE_CONTENT: 'false' }, 'TRACELOOP_TRACE_CONTENT=true'],
  ['vercel --no-content', {}, 'recordInputs: true'],
])('%s without content is told its setting', async (app, settings, setting) => {
  const { calls } = await converse(app, settings);
  expect(calls.map(({ captureAdvice }) => captureAdvice)).toEqual(Array(2).fill(expect.stringContaining(setting)));
});
