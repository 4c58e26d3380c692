/** Builds a trace's conversation from its spans and events. */
import type { CallEvent, Fields } from '../../../formats/model-calls/content';
import { objectOf, parsed } from '../../../formats/model-calls/json';
import { DETAILS_EVENT } from '../../../formats/model-calls/opentelemetry';
import { isMessageEvent } from '../../../formats/model-calls/opentelemetry-older';
import { hasContent, mergeContent, readContent } from '../../../formats/model-calls/read';
import {
  captureAdvice,
  finishReason,
  kindOf,
  reportedCost,
  timeToFirstTokenNs,
} from '../../../formats/model-calls/span-facts';
import { firstText, readModelUsage } from '../../../formats/model-calls/usage';
import type { Tokens } from '../../../formats/model-calls/usage';
import type { Conversation, ModelCall, ModelPrice, Retrieval, ToolRun } from '../contract';
import { costAt } from './cost';
import { distinctCalls } from './distinct-calls';
import type { DistinctCall, ModelSpan, Parents } from './distinct-calls';
import { repeatedMessages } from './history';

export interface RecordedSpan extends ModelSpan {
  name: string;
  service: string;
  fields: Fields;
  /** Its own, then the log events that name it. */
  events: CallEvent[];
  hasDroppedEvents?: boolean;
  /** Why it failed. Absent if it did not. */
  error?: string;
}

const isCallEvent = ({ name }: CallEvent): boolean =>
  isMessageEvent(name) || /^gen_ai\.content\.(?:prompt|completion)$/.test(name);

/** Events that have no span of their own may tell of several calls in a row. Each ends with its choices. */
function splitIntoCalls(events: CallEvent[]): CallEvent[][] {
  const isAnswer = (event?: CallEvent): boolean => /^gen_ai\.(?:choice|content\.completion)$/.test(event?.name ?? '');
  const calls: CallEvent[][] = [[]];
  events.forEach((event, index) => {
    if (isAnswer(events[index - 1]) && !isAnswer(event)) calls.push([]);
    calls.at(-1)?.push(event);
  });
  return calls;
}

/** A details event has the attributes that a span would have. Several on one span are a call each. */
function withEvents(span: RecordedSpan): RecordedSpan[] {
  const sent = span.events.filter(({ name }) => name === DETAILS_EVENT);
  // An exporter that retries can send one twice.
  const details = [...new Map(sent.map((each) => [`${each.time} ${JSON.stringify([...each.fields])}`, each])).values()];
  if (details.length > 0) {
    return details.map(({ fields, body }) => {
      const told = [...Object.entries(objectOf(parsed(body))), ...fields];
      const all = details.length === 1 ? [...told, ...span.fields] : [...span.fields, ...told];
      return { ...span, fields: new Map(all), hasMessageEvents: true };
    });
  }
  const told = span.events.filter(isCallEvent);
  if (told.length === 0 || kindOf(span.fields)) return [{ ...span, hasMessageEvents: told.length > 0 }];
  return splitIntoCalls(told).map((events) => ({ ...span, events, hasMessageEvents: true }));
}

function placeOf({
  spanId,
  start,
  end,
  error,
}: RecordedSpan): Pick<ModelCall, 'spanId' | 'startTime' | 'durationNs' | 'error'> {
  return { spanId, startTime: String(start), durationNs: Number(end - start), error };
}

const contentOf = (records: RecordedSpan[]): ReturnType<typeof mergeContent> =>
  mergeContent(records.map(({ fields, events }) => readContent(fields, events)));

function modelCall(call: DistinctCall<RecordedSpan>, prices: ModelPrice[]): Omit<ModelCall, 'repeated'> {
  const { span, records, model = '', tokens, sumOf } = call;
  const first = <Fact>(read: (record: RecordedSpan) => Fact | undefined): Fact | undefined =>
    records.map(read).find((fact) => fact !== undefined);
  const { input, output, tools } = contentOf(records);
  const requested = first(({ fields }) => firstText(fields, 'gen_ai.request.model', 'ai.model.id'));
  const price = prices.find((each) => each.model === model) ?? prices.find((each) => each.model === requested);
  const reported = first(({ fields }) => reportedCost(fields));
  const error = first((record) => record.error);
  const isEmbedding = records.some(({ fields }) =>
    /embed/i.test(firstText(fields, 'gen_ai.operation.name', 'openinference.span.kind', 'ai.operationId') ?? ''),
  );
  const isWithheld = !input.some(hasContent) || (!output.some(hasContent) && Boolean(tokens.outputTokens) && !error);
  return {
    ...placeOf(span),
    error,
    service: span.service,
    provider: first(({ fields }) => readModelUsage(fields).provider),
    model,
    ...tokens,
    tokensAreSumOf: sumOf,
    timeToFirstTokenNs: first(timeToFirstTokenNs),
    finishReason: first(({ fields }) => finishReason(fields)),
    cost: reported ?? (price && costAt(price, tokens)),
    costSource: reported === undefined ? price && 'price' : 'telemetry',
    messages: [...input, ...output],
    inputCount: input.length,
    tools,
    captureAdvice: isWithheld && !isEmbedding ? captureAdvice(span.fields, span.scope) : undefined,
  };
}

function toolRun(span: RecordedSpan): ToolRun {
  return { ...placeOf(span), name: readModelUsage(span.fields).tool ?? span.name, ...contentOf([span]).toolRun };
}

function retrieval(span: RecordedSpan): Retrieval {
  const { query, documents } = contentOf([span]);
  return { ...placeOf(span), name: span.name, query, documents };
}

const hasDocuments = ({ fields }: RecordedSpan): boolean =>
  [...fields.keys()].some((key) => /^(?:gen_ai\.)?retrieval\.documents\b/.test(key));

/** The spans are ordered by their starts. */
export function buildConversation(recorded: RecordedSpan[], parents: Parents, prices: ModelPrice[]): Conversation {
  const spans = recorded.flatMap(withEvents);
  const found = distinctCalls(spans, parents).map((call) => modelCall(call, prices));
  const repeated = repeatedMessages(
    found.map(({ messages, inputCount }) => ({
      input: messages.slice(0, inputCount),
      output: messages.slice(inputCount),
    })),
  );
  const total = (name: keyof Tokens | 'cost'): number => found.reduce((sum, call) => sum + (call[name] ?? 0), 0);
  return {
    inputTokens: total('inputTokens'),
    outputTokens: total('outputTokens'),
    cachedTokens: total('cachedTokens'),
    reasoningTokens: total('reasoningTokens'),
    cost: found.some(({ cost }) => cost !== undefined) ? total('cost') : undefined,
    calls: found.map((call, index) => ({ ...call, repeated: repeated[index] ?? [] })),
    toolRuns: spans.filter(({ fields }) => kindOf(fields) === 'tool').map(toolRun),
    retrievals: spans.filter((span) => kindOf(span.fields) === 'retrieval' || hasDocuments(span)).map(retrieval),
  };
}
