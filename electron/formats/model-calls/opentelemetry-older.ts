/** OpenTelemetry's older GenAI conventions: an event for each message, and before that a prompt and a completion. */
import { isJsonObject } from '../../otlp/json/json-fields';
import type { CallEvent, Content, Fields, Message } from './content';
import { looksLikeJson, objectOf, parsed } from './json';
import { messagesWith, readMessage, readMessages } from './messages';
import { blocksOrText, readParts } from './parts';

const MESSAGE_EVENT = /^gen_ai\.(system|developer|user|assistant|tool)\.message$/;
const CHOICE_EVENT = 'gen_ai.choice';

export const isMessageEvent = (name: string): boolean => name === CHOICE_EVENT || MESSAGE_EVENT.test(name);

/** A span event has no body, so what would be there is in its attributes. */
const payloadOf = ({ body, fields }: CallEvent): unknown =>
  parsed(body ?? fields.get('gen_ai.event.content') ?? Object.fromEntries(fields));

function messageIn(payload: unknown, role: string): Message[] {
  if (looksLikeJson(payload)) return messagesWith(role, readParts(payload));
  const outer = isJsonObject(payload) ? payload : { content: payload };
  const inner = parsed(outer.message);
  const message = { ...outer, ...(isJsonObject(inner) ? inner : { content: outer.content ?? outer.message }) };
  return readMessage({ ...message, content: blocksOrText(message.content) }, role);
}

export function readMessageEvents(_fields: Fields, events: CallEvent[]): Content {
  const indexOf = (payload: unknown): number => Number(objectOf(payload).index) || 0;
  return {
    input: events.flatMap((event) => {
      const role = MESSAGE_EVENT.exec(event.name)?.[1];
      return role ? messageIn(payloadOf(event), role) : [];
    }),
    output: events
      .filter(({ name }) => name === CHOICE_EVENT)
      .map(payloadOf)
      .sort((a, b) => indexOf(a) - indexOf(b))
      .flatMap((payload) => messageIn(payload, 'assistant')),
  };
}

export function readPromptAndCompletion(fields: Fields, events: CallEvent[]): Content {
  const read = (key: string, role: string): Message[] =>
    (fields.has(key) ? [fields] : events.map((event) => event.fields)).flatMap((each) =>
      readMessages(objectOf(parsed(each.get(key))).messages ?? each.get(key), role),
    );
  return { input: read('gen_ai.prompt', 'user'), output: read('gen_ai.completion', 'assistant') };
}
