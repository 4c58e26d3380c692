/** The shop's assistant, which answers with a made-up model, a search of its guides and a tool. */
import type { Message, Part, RetrievedDocument } from '../../../formats/model-calls/content';
import { getProduct } from './browsing';
import type { Visit } from './browsing';
import { callHttp } from './calls';
import type { Operation } from './operation';
import type { Random } from './random';

const MODEL = 'lumen-small';
const INSTRUCTIONS = 'You advise the customers of a lamp shop. Look a product up before you name its price. Be brief.';

const TOOLS = [
  {
    type: 'function',
    name: 'get_product',
    description: 'Gives the price and stock of one product',
    parameters: { type: 'object', properties: { sku: { type: 'string' } }, required: ['sku'] },
  },
];

const PRODUCTS: Partial<Record<string, object>> = {
  'desk-lamp': { price_eur: 49, in_stock: 12 },
  'floor-lamp': { price_eur: 129, in_stock: 3 },
  lantern: { price_eur: 35, in_stock: 20 },
};

interface Topic {
  question: string;
  guides: RetrievedDocument[];
  reasoning: string;
  skus: string[];
  answer: string;
}

const TOPICS: [Topic, ...Topic[]] = [
  {
    question: 'Which lamp is best for reading?',
    guides: [
      { id: 'reading-light', score: 0.91, content: 'For reading, put 450 lumens or more beside your shoulder.' },
      { id: 'colour-temperature', score: 0.64, content: 'Warm white, about 2700 K, is restful in the evening.' },
    ],
    reasoning: 'The guide asks for light beside the shoulder. Two lamps can do that, so I need both prices.',
    skus: ['desk-lamp', 'floor-lamp'],
    answer: `Either gives the **450 lumens** that reading needs:

| Lamp | Best at | Price |
| --- | --- | --- |
| Desk lamp | A table | €49 |
| Floor lamp | An armchair | €129 |

Only three floor lamps are left.`,
  },
  {
    question: 'Do you have something for the garden?',
    guides: [{ id: 'outdoors', score: 0.88, content: 'Outdoors a lamp needs IP44. Lanterns and torches have it.' }],
    reasoning: 'The guide names lanterns and torches. I should check that we sell them.',
    skus: ['lantern', 'torch'],
    answer: `Yes, the **lantern**:

- It is rated IP44, so rain does no harm.
- It costs €35, and is in stock.

I could not find a torch.`,
  },
];

const text = (content: string): Part => ({ type: 'text', content });
/** About four characters make a token. */
const tokensIn = (value: unknown): bigint => BigInt(Math.ceil(JSON.stringify(value).length / 4));

function chat(agent: Operation, input: Message[], parts: Part[], cached = 0n): Message {
  const output = { role: 'assistant', parts };
  const finishReason = parts.some(({ type }) => type === 'tool_call') ? 'tool_call' : 'stop';
  agent.child('client', `chat ${MODEL}`, (call) => {
    const firstChunk = call.work(120).seconds;
    call.work(Number(tokensIn(parts)) * 2).set({
      'gen_ai.operation.name': 'chat',
      'gen_ai.provider.name': 'lumen',
      'gen_ai.request.model': MODEL,
      'gen_ai.system_instructions': JSON.stringify([text(INSTRUCTIONS)]),
      'gen_ai.tool.definitions': JSON.stringify(TOOLS),
      'gen_ai.input.messages': JSON.stringify(input),
      'gen_ai.output.messages': JSON.stringify([{ ...output, finish_reason: finishReason }]),
      'gen_ai.response.time_to_first_chunk': firstChunk,
      'gen_ai.usage.input_tokens': tokensIn([INSTRUCTIONS, TOOLS, input]),
      'gen_ai.usage.cache_read.input_tokens': cached,
      'gen_ai.usage.output_tokens': tokensIn(parts),
      'server.address': 'models.example',
    });
  });
  return output;
}

function lookUp(agent: Operation, id: string, sku: string): Message {
  const product = PRODUCTS[sku];
  const failure = `No product has the SKU ${sku}`;
  agent.child('internal', 'execute_tool get_product', (tool) => {
    tool.work(1).set({
      'gen_ai.operation.name': 'execute_tool',
      'gen_ai.tool.name': 'get_product',
      'gen_ai.tool.call.id': id,
    });
    if (product) getProduct(tool, sku);
    else tool.fail('LookupError', failure);
  });
  return { role: 'tool', parts: [{ type: 'tool_call_response', id, response: product ?? { error: 'not found' } }] };
}

function advise(agent: Operation, { question, guides, reasoning, skus, answer }: Topic): void {
  agent.set({ 'gen_ai.operation.name': 'invoke_agent', 'gen_ai.agent.name': 'advisor' });
  agent.child('internal', 'retrieval guides', (search) => {
    search.work(18).set({
      'gen_ai.operation.name': 'retrieval',
      'gen_ai.retrieval.query.text': question,
      'gen_ai.retrieval.documents': JSON.stringify(guides),
    });
  });
  const asked = [{ role: 'user', parts: [text(question)] }];
  const lookUps = skus.map((sku) => ({ id: `call_${agent.random.hex(4)}`, sku }));
  const toolCalls = lookUps.map(({ id, sku }) => ({ type: 'tool_call', id, name: 'get_product', arguments: { sku } }));
  const plan = chat(agent, asked, [{ type: 'reasoning', content: reasoning }, ...toolCalls]);
  const results = lookUps.map(({ id, sku }) => lookUp(agent, id, sku));
  chat(agent, [...asked, plan, ...results], [text(answer)], tokensIn([INSTRUCTIONS, TOOLS, asked]));
}

export function askAssistant(random: Random): Visit {
  const topic = random.pick(TOPICS);
  return {
    route: { service: 'storefront', method: 'POST', route: '/ask' },
    handle: (page) =>
      callHttp(page, { service: 'assistant', method: 'POST', route: '/answers' }, (assistant) => {
        assistant.child('internal', 'invoke_agent advisor', (agent) => advise(agent, topic));
      }),
  };
}
