/** Reads a span's content, whichever conventions it follows. */
import type { CallEvent, Content, Fields, Message } from './content';
import { parsed } from './json';
import { readOpenInference, readRequestAndResponse } from './openinference';
import { readOpenLlmetry } from './openllmetry';
import { readOpenTelemetry } from './opentelemetry';
import { readMessageEvents, readPromptAndCompletion } from './opentelemetry-older';
import { readVercel } from './vercel';

const READERS: ((fields: Fields, events: CallEvent[]) => Content)[] = [
  readOpenTelemetry,
  readMessageEvents,
  readOpenInference,
  readOpenLlmetry,
  readVercel,
  readPromptAndCompletion,
];

/** With content capture off, some instrumentations still record roles and the names of tools. */
export const hasContent = ({ parts }: Message): boolean =>
  parts.some((part) => (part.content ?? part.arguments ?? part.response ?? part.uri ?? part.file_id) !== undefined);

const weight = (message: Message): number => {
  if (!hasContent(message)) return 0.001;
  return message.parts.some(({ note }) => note) ? 0.5 : 1;
};

/** Of several records of one list, the one with most in it. The first wins a tie. */
function fullest(lists: (Message[] | undefined)[]): Message[] {
  const total = (list: Message[]): number => list.reduce((sum, message) => sum + weight(message), 0);
  return lists.reduce<Message[]>((best, list = []) => (total(list) > total(best) ? list : best), []);
}

/** Joins several records of one thing. */
export function mergeContent(contents: Content[]): Required<Omit<Content, 'query'>> & Content {
  const runs = contents.flatMap(({ toolRun }) => toolRun ?? []);
  return {
    input: fullest(contents.map(({ input }) => input)),
    output: fullest(contents.map(({ output }) => output)),
    tools: contents.find(({ tools }) => tools?.length)?.tools ?? [],
    toolRun: {
      id: runs.find(({ id }) => id)?.id,
      arguments: parsed(runs.find((run) => run.arguments !== undefined)?.arguments),
      result: parsed(runs.find(({ result }) => result !== undefined)?.result),
    },
    query: contents.find(({ query }) => query)?.query,
    documents: contents.find(({ documents }) => documents?.length)?.documents ?? [],
  };
}

export function readContent(fields: Fields, events: CallEvent[]): Content {
  const content = mergeContent(READERS.map((read) => read(fields, events)));
  if (content.input.length > 0 && content.output.length > 0) return content;
  const { input = [], output = [] } = readRequestAndResponse(fields);
  return {
    ...content,
    input: content.input.length > 0 ? content.input : input,
    output: content.output.length > 0 ? content.output : output,
  };
}
