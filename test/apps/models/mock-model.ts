/** OpenAI's chat API on loopback. It asks for two tool calls, and streams its answer once it has their results. */
import { json } from 'node:stream/consumers';
import { serve } from '../servers';

export const ANSWER = 'Pack for **rain**:\n\n- a coat for Oslo\n- an umbrella for Lima';

const usage = (input: number, output: number, cached: number) => ({
  prompt_tokens: input,
  completion_tokens: output,
  total_tokens: input + output,
  prompt_tokens_details: { cached_tokens: cached },
});

const toolCalls = ['Oslo', 'Lima'].map((city, index) => ({
  id: `call_${index + 1}`,
  type: 'function',
  function: { name: 'get_weather', arguments: JSON.stringify({ city }) },
}));

export function startMockModel() {
  let calls = 0;
  return serve(async (request, response) => {
    const { model, stream } = (await json(request)) as any;
    const head = { id: `chatcmpl-${++calls}`, created: 1_700_000_000, model };
    if (!stream) {
      const message = { role: 'assistant', content: null, tool_calls: toolCalls };
      const choices = [{ index: 0, message, finish_reason: 'tool_calls' }];
      response.setHeader('content-type', 'application/json');
      return response.end(JSON.stringify({ ...head, object: 'chat.completion', choices, usage: usage(120, 34, 0) }));
    }
    response.setHeader('content-type', 'text/event-stream');
    const send = (chunk: object) =>
      response.write(`data: ${JSON.stringify({ ...head, object: 'chat.completion.chunk', ...chunk })}\n\n`);
    for (const content of ANSWER.split(/(?= )/)) {
      send({ choices: [{ index: 0, delta: { role: 'assistant', content }, finish_reason: null }] });
    }
    send({ choices: [{ index: 0, delta: {}, finish_reason: 'stop' }] });
    send({ choices: [], usage: usage(210, 58, 96) });
    response.end('data: [DONE]\n\n');
  });
}
