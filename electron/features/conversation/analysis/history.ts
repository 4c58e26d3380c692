/** A chat sends its whole history with every call. This finds the messages that an earlier call already had. */
import type { Message, Part } from '../../../formats/model-calls/content';
import { parsed } from '../../../formats/model-calls/json';

/** Agents take turns, so a call need not continue the one just before it. */
const CALLS_COMPARED = 50;

function partKey(role: string, { type, content, id, name, uri, file_id: file, ...part }: Part): string {
  return JSON.stringify([role, type, content?.trim(), id, name, uri, file, part.arguments, parsed(part.response)]);
}

/** By part, since what a model gives as one message may be sent back as several, and without its reasoning. */
function keysOf({ role, parts }: Message): string[] {
  const said = parts.filter(({ type }) => type !== 'reasoning');
  return parts.length === 0 ? [role] : (said.length > 0 ? said : parts).map((part) => partKey(role, part));
}

/** The indexes of the messages that `earlier` has too, in the same order. So a second "yes" is not taken for the first. */
function sharedWith(earlier: number[], messages: number[][]): number[] {
  let next = 0;
  return messages.flatMap((keys, index) => {
    let place = next;
    if (!keys.every((key) => (place = earlier.indexOf(key, place) + 1) > 0)) return [];
    next = place;
    return index;
  });
}

/** For each call, the indexes of its input messages that repeat an earlier call's. */
export function repeatedMessages(calls: { input: Message[]; output: Message[] }[]): number[][] {
  const numbers = new Map<string, number>();
  const numbersOf = (message: Message): number[] =>
    keysOf(message).map((key) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1);
  const histories: number[][] = [];
  return calls.map(({ input, output }) => {
    const messages = input.map(numbersOf);
    const shared = histories.slice(-CALLS_COMPARED).map((earlier) => sharedWith(earlier, messages));
    histories.push([...messages, ...output.map(numbersOf)].flat());
    return shared.reduce((most, each) => (each.length > most.length ? each : most), []);
  });
}
