/** The Trace Event format of Chrome, Node, compilers and profilers. Read from `parseTypedJson`. */
import { newSpan, newSpanEvent } from '../otlp/create';
import { isJsonObject, JsonFields } from '../otlp/json/json-fields';
import { SPAN_KINDS } from '../otlp/model';
import type { Attribute, Span } from '../otlp/model';
import { valueText } from '../otlp/values';
import type { PlacedSpan } from './placed-spans';
import { checkedNanos, dateTimeAt, millionthsAt, untypedAttributes, untypedValue } from './untyped-json';

/** Events come in any order, so all are held until the file ends. */
const MOST_EVENTS = 500_000;
/** A clock that reads less than this (the year 2001) does not count from 1970. */
const LEAST_DATE = 10n ** 18n;

const ROLES = new Map(
  Object.entries({ whole: 'X', begin: 'BbS', end: 'EeF', instant: 'iInR' }).flatMap(([role, phases]) =>
    [...phases].map((phase) => [phase, role] as const),
  ),
);
const ASYNC_PHASES = 'bSeFn';

interface Slice {
  role: string;
  name: string;
  pid: string;
  tid: string;
  start: bigint;
  end?: bigint;
  attributes: Attribute[];
}

const compare = (a: bigint, b: bigint): number => Number(a > b) - Number(a < b);
const randomId = (): string => crypto.randomUUID().replaceAll('-', '');
const textAt = (json: JsonFields, key: string): string => valueText(untypedValue(json.raw(key)));
const microsAt = (json: JsonFields, key: string): bigint => millionthsAt(json, key) / 1000n;

export class ChromeTrace {
  /** A thread's events, or those of one asynchronous operation. */
  private readonly tracks = new Map<string, Slice[]>();
  private readonly names = new Map<string, string>();
  private readonly leftOut = new Map<string, number>();
  private count = 0;
  private clock: { zero?: bigint; firstEvent?: bigint } = {};

  /** PyTorch and Clang say when their clock began, and DevTools when its recording did. */
  noteClock(raw: unknown): void {
    const json = new JsonFields(raw);
    const zero = json.uint64('baseTimeNanoseconds') || json.uint64('beginningOfTime') * 1000n;
    const metadata = json.raw('metadata');
    const hasStart = isJsonObject(metadata) && typeof metadata.startTime === 'string';
    if (zero) this.clock = { zero };
    else if (hasStart) this.clock = { firstEvent: dateTimeAt(json.child('metadata'), 'startTime') };
  }

  /** Throws DecodeError. */
  add(raw: unknown): void {
    const json = new JsonFields(raw);
    const [phase, name, category] = [json.string('ph'), textAt(json, 'name'), textAt(json, 'cat')];
    const [pid, tid] = [textAt(json, 'pid'), textAt(json, 'tid')];
    const role = ROLES.get(phase);
    if (phase === 'M') {
      if (name === 'process_name') this.names.set(pid, textAt(json.child('args'), 'name'));
      if (name === 'thread_name') this.names.set(`${pid} ${tid}`, textAt(json.child('args'), 'name'));
    } else if (!role) {
      if (phase) this.leaveOut('that are not slices (counters, flows, samples or snapshots)');
    } else if (++this.count > MOST_EVENTS) this.leaveOut(`after the first ${MOST_EVENTS}`);
    else {
      const start = microsAt(json, 'ts');
      const end = role === 'whole' && json.has('dur') ? start + microsAt(json, 'dur') : undefined;
      const attributes = untypedAttributes(json.raw('args'));
      if (category && role !== 'end') attributes.push({ key: 'chrome.category', value: category });
      const operation = [category, textAt(json, 'id'), textAt(json, 'id2')];
      const key = JSON.stringify([pid, ASYNC_PHASES.includes(phase) ? operation : tid]);
      const track = this.tracks.get(key) ?? [];
      track.push({ role, name, pid, tid, start, end, attributes });
      this.tracks.set(key, track);
    }
  }

  /** A slice is the child of the one around it in its track, and each outermost slice begins a trace. */
  *spans(): Generator<PlacedSpan> {
    const tracks = [...this.tracks.values()].map((events) => this.paired(events));
    const shift = this.shiftOf(tracks.flat());
    for (const slices of tracks) {
      const spans: PlacedSpan[] = [];
      const open: Span[] = [];
      for (const slice of slices) {
        const time = checkedNanos(slice.start + shift);
        const endTime = checkedNanos((slice.end ?? slice.start) + shift);
        const holds = (span: Span): boolean => span.endTime === 0n || time < span.endTime || endTime <= span.endTime;
        for (let last = open.at(-1); last && !holds(last); last = open.at(-1)) open.pop();
        const parent = open.at(-1);
        // Until its trace is over, a span may still get an event.
        if (!parent) yield* spans.splice(0);
        const { name, attributes, role } = slice;
        if (parent && role === 'instant') {
          parent.events.push({ ...newSpanEvent(), name, time, attributes });
          continue;
        }
        const isUnfinished = role !== 'instant' && slice.end === undefined;
        const placed = this.place(slice, parent, time, isUnfinished ? 0n : endTime);
        if (role !== 'instant') open.push(placed.span);
        spans.push(placed);
      }
      yield* spans;
    }
  }

  /** Complete only after `spans`. */
  problems(): string[] {
    return [...this.leftOut].map(([which, count]) => `left out ${count} event(s) ${which}`);
  }

  private leaveOut(which: string): void {
    this.leftOut.set(which, (this.leftOut.get(which) ?? 0) + 1);
  }

  /** Joins each end to its beginning, and puts every slice before those inside it. */
  private paired(events: Slice[]): Slice[] {
    const open: Slice[] = [];
    for (const event of events.sort((a, b) => compare(a.start, b.start))) {
      if (event.role === 'begin') open.push(event);
      if (event.role !== 'end') continue;
      const named = open.findLastIndex(({ name }) => name === event.name);
      const [begun] = open.splice(named, 1);
      if (!begun) this.leaveOut('that end a slice which never began');
      else {
        begun.end = event.start;
        const added = new Set(event.attributes.map(({ key }) => key));
        begun.attributes = [...begun.attributes.filter(({ key }) => !added.has(key)), ...event.attributes];
      }
    }
    const endOf = ({ role, start, end }: Slice): bigint => end ?? (role === 'instant' ? start : 2n ** 64n);
    const slices = events.filter(({ role }) => role !== 'end');
    return slices.sort((a, b) => compare(a.start, b.start) || compare(endOf(b), endOf(a)));
  }

  /** Most clocks count from when the machine started. With nothing to date them by, the recording ends now. */
  private shiftOf(slices: Slice[]): bigint {
    let [first, last] = [2n ** 64n, 0n];
    for (const { start, end = start } of slices)
      [first, last] = [start < first ? start : first, end > last ? end : last];
    if (first >= LEAST_DATE) return 0n;
    const { zero, firstEvent } = this.clock;
    return zero ?? (firstEvent ? firstEvent - first : BigInt(Date.now()) * 1_000_000n - last);
  }

  private place(
    { name, pid, tid, attributes }: Slice,
    parent: Span | undefined,
    startTime: bigint,
    endTime: bigint,
  ): PlacedSpan {
    const labels = (pairs: Record<string, string | undefined>): Attribute[] =>
      Object.entries(pairs).flatMap(([key, text]) =>
        text ? { key, value: /\.p?id$/.test(key) && /^\d{1,18}$/.test(text) ? BigInt(text) : text } : [],
      );
    const span: Span = {
      ...newSpan(),
      traceId: parent?.traceId ?? randomId(),
      spanId: randomId().slice(-16),
      parentSpanId: parent?.spanId ?? '',
      kind: SPAN_KINDS.indexOf('internal'),
      name,
      startTime,
      endTime,
      attributes: [...attributes, ...labels({ 'thread.id': tid, 'thread.name': this.names.get(`${pid} ${tid}`) })],
    };
    const resource = labels({ 'service.name': this.names.get(pid) || `process ${pid}`.trim(), 'process.pid': pid });
    return { span, resource, scope: { name: '', version: '' } };
  }
}
