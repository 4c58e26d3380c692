/** A sighting is one record's word of an error. An occurrence is one error, with all its sightings. */
import type { Fault } from './fault';

interface Seen {
  /** Of the stored span or log. */
  key: number;
  /** 0 where there is none. */
  traceId: bigint;
  spanId: bigint;
  service: string;
  time: bigint;
  fault: Fault;
}

export interface EventSighting extends Seen {
  kind: 'event';
  spanName: string;
  /** Among the span's events. */
  index: number;
  /** The span ended at once, and its status gives this exception's message. */
  endsSpan: boolean;
}

export interface LogSighting extends Seen {
  kind: 'log';
  /** Its pipeline and scope. Each logger that tells of an exception does so once, as a rule. */
  logger: string;
  /** The first words of the body, which tell one logging statement from another. */
  wording: string;
  /** A line of a program's output, whose service is a guess. */
  isCaptured: boolean;
}

/** A failed span with no exception event. */
export interface FailureSighting extends Seen {
  kind: 'failure';
  spanName: string;
  duration: bigint;
}

export type Sighting = EventSighting | LogSighting | FailureSighting;

/** The sighting nearest to the throw comes first. */
export type Occurrence = [Sighting, ...Sighting[]];

export interface TreeSpan {
  spanId: bigint;
  parentId: bigint;
  kind: number;
  hasFailed: boolean;
}

/** The spans of one trace, by id. */
export type Tree = Map<bigint, TreeSpan>;

/** A span and those above it. It ends also where parents form a loop. */
export function* upFrom(tree: Tree | undefined, spanId: bigint): Generator<TreeSpan> {
  let span = tree?.get(spanId);
  for (let left = tree?.size ?? 0; span && left > 0; left--) {
    yield span;
    span = span.parentId === 0n ? undefined : tree?.get(span.parentId);
  }
}

export const byTime = (a: Sighting, b: Sighting): number =>
  a.time < b.time ? -1 : a.time > b.time ? 1 : a.key - b.key;

/** The sighting that says most of an occurrence. */
export const fullest = (occurrence: Occurrence): Sighting =>
  occurrence.find(({ fault }) => fault.frame) ?? occurrence.find(({ fault }) => fault.type) ?? occurrence[0];
