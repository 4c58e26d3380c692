/** A conversation as it is read: history once, each tool call with its result, and all in the order of time. */
import type { Message, Part } from '../../../formats/model-calls/content';
import type { Conversation, ModelCall, Retrieval, ToolRun } from '../contract';

/** What came of a tool call. */
export interface Outcome {
  /** What the model was told. */
  response?: Part;
  /** The span that ran it. */
  run?: ToolRun;
}

export interface CallStep {
  kind: 'call';
  call: ModelCall;
  /** From 1. */
  number: number;
  /** The input that is shown further up. */
  history: Message[];
  messages: Message[];
  /** The call before it offered other tools. */
  hasNewTools: boolean;
}

export type Step = CallStep | { kind: 'tool'; run: ToolRun } | { kind: 'retrieval'; retrieval: Retrieval };

export interface Transcript {
  steps: Step[];
  /** By the part that makes the call. */
  outcomes: ReadonlyMap<Part, Outcome>;
}

interface Asked {
  part: Part;
  outcome: Outcome;
  /** Absent for a tool call from before the trace, which is only in a history. */
  by?: ModelCall;
}

/** Ids can recur, so the latest call that still waits takes the result. Without ids, results come in order. */
function callAnsweredBy(asked: Asked[], { id }: Part): Asked | undefined {
  const waiting = asked.filter(({ outcome }) => !outcome.response);
  const latest = waiting.filter(({ by }) => by === waiting.at(-1)?.by);
  const byId = ({ part }: Asked): boolean => id !== undefined && part.id === id;
  return latest.find(byId) ?? waiting.findLast(byId) ?? latest.find(({ part }) => !id || !part.id);
}

function callRunBy(asked: Asked[], run: ToolRun): Asked | undefined {
  const earlier = asked.filter(({ by }) => by && BigInt(by.startTime) <= BigInt(run.startTime));
  const alike = earlier.filter(({ part }) => (run.id && part.id ? part.id === run.id : part.name === run.name));
  const open = alike.filter(({ by, outcome }) => by === alike.at(-1)?.by && !outcome.run);
  return open.find(({ part }) => JSON.stringify(part.arguments) === JSON.stringify(run.arguments)) ?? open[0];
}

function startOf(step: Step): bigint {
  if (step.kind === 'call') return BigInt(step.call.startTime);
  return BigInt((step.kind === 'tool' ? step.run : step.retrieval).startTime);
}

export function transcriptOf({ calls, toolRuns, retrievals }: Conversation): Transcript {
  const asked: Asked[] = [];
  let offered = '[]';
  const callSteps = calls.map((call, index): Step => {
    const repeated = new Set(call.repeated);
    const messages = call.messages.filter(({ parts }, place) => {
      if (repeated.has(place)) return false;
      const [first] = parts;
      const answered = first?.type === 'tool_call_response' ? callAnsweredBy(asked, first) : undefined;
      if (answered) answered.outcome.response = first;
      const by = place >= call.inputCount ? call : undefined;
      for (const part of parts) if (part.type === 'tool_call') asked.push({ part, outcome: {}, by });
      return !answered;
    });
    const before = offered;
    if (call.tools.length > 0) offered = JSON.stringify(call.tools);
    const history = call.messages.filter((_, place) => repeated.has(place));
    return { kind: 'call', call, number: index + 1, history, messages, hasNewTools: offered !== before };
  });
  const unasked = toolRuns.filter((run) => {
    const ran = callRunBy(asked, run);
    if (ran) ran.outcome.run = run;
    return !ran;
  });
  const steps: Step[] = [
    ...retrievals.map((retrieval) => ({ kind: 'retrieval' as const, retrieval })),
    ...callSteps,
    ...unasked.map((run) => ({ kind: 'tool' as const, run })),
  ];
  return {
    steps: steps.sort((a, b) => Number(startOf(a) - startOf(b))),
    outcomes: new Map(asked.map(({ part, outcome }) => [part, outcome])),
  };
}

/** What the model was told, or else what the tool's span recorded. */
export const resultOf = ({ response, run }: Outcome): unknown => response?.response ?? run?.result;

export const hasFailed = ({ response, run }: Outcome): boolean => run?.error !== undefined || !!response?.is_error;
