/** A trace's conversation as lines, for MCP and the terminal. */
import { costText } from '../../features/conversation/analysis/cost';
import { hasFailed, resultOf, transcriptOf } from '../../features/conversation/analysis/transcript';
import type { CallStep, Outcome, Step, Transcript } from '../../features/conversation/analysis/transcript';
import type { Conversation } from '../../features/conversation/contract';
import type { Part } from '../../formats/model-calls/content';
import { textOf } from '../../formats/model-calls/json';
import type { Tokens } from '../../formats/model-calls/usage';
import { clip, durationText, lines, row } from '../output/text';

/** Writes a value of the telemetry. */
type Quote = (value: unknown) => string;

export const NO_MODEL_CALLS = 'This trace has no model calls.';

function usageText({ inputTokens, outputTokens, cachedTokens, cost }: Tokens & { cost?: number }): string {
  return row(
    inputTokens !== undefined && `${inputTokens} tokens in${cachedTokens ? ` (${cachedTokens} cached)` : ''}`,
    outputTokens !== undefined && `${outputTokens} out`,
    cost !== undefined && costText(cost),
  );
}

function toolText(name: string | undefined, given: unknown, outcome: Outcome, quote: Quote): string {
  const result = resultOf(outcome);
  return row(
    `${clip(name ?? '')}(${quote(given ?? outcome.run?.arguments)})`,
    result !== undefined && `result: ${quote(result)}`,
    hasFailed(outcome) && `ERROR ${quote(outcome.run?.error)}`.trim(),
  );
}

function partText(part: Part, outcomes: Transcript['outcomes'], quote: Quote): string {
  switch (part.type) {
    case 'text':
      return quote(part.content);
    case 'tool_call':
      return `calls ${toolText(part.name, part.arguments, outcomes.get(part) ?? {}, quote)}`;
    case 'tool_call_response':
      return quote(part.response);
    case 'blob':
      return `[${clip(part.mime_type ?? part.modality ?? 'data')}, inline]`;
    default:
      return `[${clip(part.type)}] ${quote(part.content ?? part.uri ?? part.file_id)}`;
  }
}

function callLines(step: CallStep, outcomes: Transcript['outcomes'], quote: Quote): string[] {
  const { call, number, history, messages, hasNewTools } = step;
  const heading = row(
    `Call ${number}: ${clip(call.model)}`,
    usageText(call),
    durationText(call.durationNs),
    call.timeToFirstTokenNs !== undefined && `first token ${durationText(call.timeToFirstTokenNs)}`,
    history.length > 0 && `after ${history.length} earlier messages`,
    hasNewTools && `tools: ${quote(call.tools.map(({ name }) => name).join(', '))}`,
    call.error && `ERROR ${quote(call.error)}`,
    `span ${call.spanId}`,
  );
  const said = messages.flatMap(({ role, parts }) => {
    const texts = parts.map((part) => row(partText(part, outcomes, quote), part.note));
    return (texts.length > 0 ? texts : ['(not recorded)']).map((text) => `  ${clip(role, 30)}: ${text}`);
  });
  return [heading, ...said];
}

function stepLines(step: Step, outcomes: Transcript['outcomes'], quote: Quote): string[] {
  if (step.kind === 'call') return callLines(step, outcomes, quote);
  if (step.kind === 'tool') return [`Tool: ${toolText(step.run.name, undefined, { run: step.run }, quote)}`];
  const { name, query, documents, error } = step.retrieval;
  return [
    row(`Retrieval: ${clip(name)}`, query && `query: ${quote(query)}`, error && `ERROR ${quote(error)}`),
    ...documents.map(
      ({ id, score, content }) =>
        `  document: ${row(quote(id), score !== undefined && `score ${score}`, quote(content))}`,
    ),
  ];
}

/** `write` decides how much of each text is shown, and how its line breaks are. */
export function conversationText(
  conversation: Conversation,
  write: (text: string) => string,
): { heading: string; rows: string[] } {
  const { steps, outcomes } = transcriptOf(conversation);
  const { calls, cost } = conversation;
  const advice = new Set(calls.flatMap(({ captureAdvice }) => captureAdvice ?? []));
  const isPartlyPriced = cost !== undefined && calls.some((call) => call.cost === undefined && call.inputTokens);
  return {
    heading: lines(
      row(`Model calls: ${calls.length}`, usageText(conversation), isPartlyPriced && 'some calls have no price'),
      ...Array.from(advice, (each) => `The content of messages was not recorded. ${each}`),
    ),
    rows: steps.flatMap((step) => stepLines(step, outcomes, (value) => write(textOf(value) ?? ''))),
  };
}
