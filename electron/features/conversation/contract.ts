import { z } from 'zod';
import { modelPrice } from '../../store/settings/schemas/model-prices';
import { Nanos, sessionParams, traceIdParam } from '../common/contract';
import type { Routes } from '../common/route';

const text = z.string().optional();
const json = z.unknown().optional();
const count = z.number().optional();
const note = text.describe('Why it is shown as text');

const Part = z
  .object({
    type: z.string().describe('`text`, `reasoning`, `tool_call`, `tool_call_response`, `blob`, `uri`, `file` or other'),
    content: text.describe('Base64 for a `blob`, and the JSON of a part of another type'),
    id: text,
    name: text,
    arguments: json,
    response: json,
    is_error: z.boolean().optional(),
    mime_type: text,
    modality: text,
    uri: text,
    file_id: text,
    note,
  })
  .meta({ id: 'MessagePart' });

const place = {
  spanId: z.string(),
  startTime: Nanos,
  durationNs: z.number(),
  error: text.describe('Why it failed. Absent if it did not'),
};

const ModelCall = z
  .object({
    ...place,
    service: z.string(),
    provider: text,
    model: z.string().describe('The one that answered, or else the one asked for. Empty if unknown'),
    messages: z.array(z.object({ role: z.string(), parts: z.array(Part) })).describe('The input, then the output'),
    inputCount: z.number().describe('How many of the messages are input'),
    repeated: z.array(z.number()).describe('The indexes of the messages that an earlier call had too'),
    tools: z.array(z.object({ name: z.string(), description: text, parameters: json, note })),
    inputTokens: count.describe('With the cached ones'),
    outputTokens: count.describe('With the reasoning ones'),
    cachedTokens: count,
    cacheWriteTokens: count,
    reasoningTokens: count,
    tokensAreSumOf: count.describe('The tokens are those of this many calls, which report none of their own'),
    timeToFirstTokenNs: count,
    finishReason: text,
    cost: count.describe('In US dollars'),
    costSource: z.enum(['telemetry', 'price']).optional(),
    captureAdvice: text.describe('Where content is missing: the setting that records it'),
  })
  .meta({ id: 'ModelCall' });
export type ModelCall = z.infer<typeof ModelCall>;

const ToolRun = z.object({ ...place, name: z.string(), id: text, arguments: json, result: json });
export type ToolRun = z.infer<typeof ToolRun>;

const Retrieval = z.object({
  ...place,
  name: z.string(),
  query: text,
  documents: z.array(z.object({ id: text, score: count, content: text, metadata: json, note })),
});
export type Retrieval = z.infer<typeof Retrieval>;

const Conversation = z
  .object({
    inputTokens: z.number(),
    outputTokens: z.number(),
    cachedTokens: z.number(),
    reasoningTokens: z.number(),
    cost: count.describe('Of the calls that have one'),
    calls: z.array(ModelCall).describe('Each once, by start time'),
    toolRuns: z.array(ToolRun).describe('The spans that ran a tool'),
    retrievals: z.array(Retrieval),
  })
  .meta({ id: 'Conversation' });
export type Conversation = z.infer<typeof Conversation>;

const ModelPrice = z.object(modelPrice.shape).meta({ id: 'ModelPrice' });
export type ModelPrice = z.infer<typeof ModelPrice>;
const Prices = z.object({ prices: z.array(ModelPrice) });

const traceParams = sessionParams.extend({ traceId: traceIdParam });

export const CONVERSATION_ROUTES = {
  'GET /api/traces/{traceId}/conversation': {
    summary: "Read a trace's model calls, with their messages and tokens",
    params: traceParams,
    response: Conversation,
  },
  'GET /api/traces/{traceId}/conversation/size': {
    summary: 'Learn cheaply whether a trace may have model calls, or has more of them',
    params: traceParams,
    response: z.object({ records: z.number().describe('The stored spans and log events that are about models') }),
  },
  'GET /api/model-prices': {
    summary: 'Read the prices that the user gave for models',
    response: Prices,
  },
  'PUT /api/model-prices': {
    summary: 'Replace the prices',
    body: z.object({ prices: z.array(modelPrice).max(1000, 'at most 1,000 prices') }),
    response: Prices,
  },
} satisfies Routes;
