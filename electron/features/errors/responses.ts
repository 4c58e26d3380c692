import { createHash } from 'node:crypto';
import { spanIdText, traceIdText } from '../../store/database/columns';
import { byTime, fullest } from './analysis/sightings';
import type { Occurrence } from './analysis/sightings';
import type { ErrorGroup, ErrorOccurrence } from './contract';
import type { Period } from './queries/sightings';

const BINS = 30;
const SHORTEST_STEP = 1_000_000_000n;
const RECENT_SHOWN = 10;
const LONGEST_STACK = 32_000;
const LONGEST_PREVIEW = 200;

export interface Group {
  key: string;
  /** Newest first. */
  occurrences: [Occurrence, ...Occurrence[]];
}

export interface Timeline {
  start: bigint;
  step: bigint;
}

export const newestFirst = ([a]: Occurrence, [b]: Occurrence): number => byTime(b, a);

/** The occurrences are newest first. */
export function timelineOf(occurrences: Occurrence[], { from, to }: Period): Timeline {
  const start = from ?? occurrences.at(-1)?.[0].time ?? 0n;
  const step = ((to ?? occurrences[0]?.[0].time ?? start) - start) / BigInt(BINS) + 1n;
  return { start, step: step > SHORTEST_STEP ? step : SHORTEST_STEP };
}

const preview = (text: string): string => text.slice(0, LONGEST_PREVIEW).toWellFormed();

function occurrenceView(occurrence: Occurrence): ErrorOccurrence {
  const [first] = occurrence;
  const span = occurrence.find((each) => each.kind !== 'log');
  const { traceId, spanId } = span ?? occurrence.find((each) => each.traceId !== 0n) ?? first;
  return {
    signal: first.kind === 'log' ? 'logs' : 'traces',
    key: first.key,
    logKey: occurrence.find(({ kind }) => kind === 'log')?.key,
    traceId: traceIdText(traceId || null),
    spanId: spanIdText(spanId || null),
    spanName: span && preview(span.spanName),
    service: first.service,
    time: String(first.time),
    message: preview(fullest(occurrence).fault.message),
  };
}

/** Languages differ in which end matters. */
function keepEnds(stack: string): string {
  if (stack.length <= LONGEST_STACK) return stack;
  const [head, tail] = [stack.slice(0, LONGEST_STACK / 2), stack.slice(-LONGEST_STACK / 2)];
  return `${head}\n… ${stack.length - LONGEST_STACK} characters left out\n${tail}`.toWellFormed();
}

export function groupView(
  { key, occurrences }: Group,
  { start, step }: Timeline,
  { stack, isNew }: { stack?: string; isNew: boolean },
): ErrorGroup {
  const [latest] = occurrences;
  const { kind, fault } = fullest(latest);
  const counts = new Array<number>(BINS).fill(0);
  for (const [{ time }] of occurrences) {
    const bin = Number((time - start) / step);
    counts[bin] = (counts[bin] ?? 0) + 1;
  }
  return {
    id: createHash('sha1').update(key).digest('hex').slice(0, 12),
    kind: kind === 'failure' ? 'failure' : 'exception',
    type: fault.type,
    message: fault.message,
    count: occurrences.length,
    frame: fault.frame,
    stack: stack ? keepEnds(stack) : undefined,
    services: [...new Set(occurrences.map(([{ service }]) => service))].sort(),
    firstTime: String((occurrences.at(-1) ?? latest)[0].time),
    lastTime: String(latest[0].time),
    counts,
    isNew,
    recent: occurrences.slice(0, RECENT_SHOWN).map(occurrenceView),
  };
}
