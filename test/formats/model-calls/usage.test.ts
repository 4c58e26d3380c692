import { expect, test } from 'vitest';
import { readModelUsage } from '../../../electron/formats/model-calls/usage';

const read = (attributes: object) => readModelUsage(new Map(Object.entries(attributes)));

test.each([
  ['gen_ai.request.model', 'gen_ai.usage.input_tokens', 'gen_ai.usage.output_tokens'],
  ['gen_ai.response.model', 'gen_ai.usage.prompt_tokens', 'gen_ai.usage.completion_tokens'],
  ['llm.model_name', 'llm.token_count.prompt', 'llm.token_count.completion'],
  ['ai.model.id', 'ai.usage.inputTokens', 'ai.usage.outputTokens'],
])('reads %s, %s and %s, as numbers or as text', (model, input, output) => {
  const expected = { model: 'small', inputTokens: 12, outputTokens: 0 };
  expect(read({ [model]: 'small', [input]: 12n, [output]: 0 })).toEqual(expected);
  expect(read({ [model]: 'small', [input]: '12', [output]: '0' })).toEqual(expected);
});

test.each([NaN, 'NaN', '', ' ', 'many', -1, true])('takes %j for no count', (count) => {
  expect(read({ 'gen_ai.usage.input_tokens': count, 'ai.usage.inputTokens': 7 })).toEqual({ inputTokens: 7 });
});

test.each([
  [{ 'gen_ai.tool.name': 'weather' }, 'weather'],
  [{ 'ai.toolCall.name': 'weather' }, 'weather'],
  [{ 'openinference.span.kind': 'TOOL', 'tool.name': 'weather' }, 'weather'],
  [{ 'traceloop.span.kind': 'tool', 'traceloop.entity.name': 'weather' }, 'weather'],
  [{ 'traceloop.span.kind': 'workflow', 'traceloop.entity.name': 'plan' }, undefined],
  [{ 'tool.name': 'hammer' }, undefined],
])('finds the tool of %j', (attributes, tool) => {
  expect(read(attributes).tool).toBe(tool);
});
