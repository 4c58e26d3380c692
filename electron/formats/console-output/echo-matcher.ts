/** Pairs the lines that `exec` captured with the SDK records that they echo, one to one, whichever comes first. */
import { getAttribute } from '../../otlp/attributes';
import type { LogRecord } from '../../otlp/model';
import { valueText } from '../../otlp/values';
import { asEchoOf, firstLineOf, linesOf, messagesOf, printedOf } from './echo';
import type { LaterLines, NamedLog, Printed } from './echo';
import { STREAM_ATTRIBUTE } from './scope';
import { WaitingList } from './waiting-list';

const SECOND = 1_000_000_000n;
/** How long a stored line can still be replaced: an SDK may hold its records until it exits. */
const LINE_WAIT = 600n * SECOND;
/** How long after its record's time a line may be read: output to a pipe is often buffered. */
export const LONGEST_LAG = 60n * SECOND;
/** The same where the service names differ, and only the time tells the command from a bystander. */
const LONGEST_LAG_OF_STRANGER = 2n * SECOND;
const LONGEST_LEAD = SECOND;
/** A JSON line has the time of its record, but for rounding. */
const SAME_MOMENT = SECOND / 50n;
const LONGEST_PAUSE_IN_ECHO = 10n * SECOND;
/** Entries of other threads that may come between the parts of an echo. */
const MOST_INTERRUPTIONS = 5;
/** These bound the work for one log when thousands have the same message: in all, and after one that fits. */
const MOST_CANDIDATES = 1000;
const MOST_RIVALS = 20;

export interface ArrivingLog extends NamedLog {
  pipeline: string;
}

interface Sent extends ArrivingLog {
  messages: string[];
  time: bigint;
}

interface Line extends ArrivingLog {
  key: bigint;
  time: bigint;
  /** Once it has been needed. */
  printed?: Printed;
  output: Output;
  /** Counts the entries of its output. */
  place: number;
}

/** An echo of which more may follow. */
interface OpenEcho {
  later: LaterLines;
  time: bigint;
  interruptions: number;
}

/** A command's stdout or stderr. */
interface Output {
  id: string;
  entries: number;
  open: OpenEcho[];
}

type Pair = [line: Line, sent: Sent, later: LaterLines];

const isWithin = (difference: bigint, most: bigint): boolean => difference <= most && -difference <= most;

/** No first line of a message has a line break, so these keys can share a list with those. */
const placeKey = (output: Output, place: number): string => `${output.id}\n${place}`;

const printed = (line: Line): Printed => (line.printed ??= printedOf(line.log));
const messagesIn = (line: Line): string[] => printed(line).readings.map(({ message }) => message);

const sizeOf = ({ body, attributes }: LogRecord): number =>
  attributes.reduce((size, { value }) => size + valueText(value).length, valueText(body).length);

const isOpen = ({ later, interruptions }: OpenEcho): boolean =>
  !later.areAllSeen && interruptions <= MOST_INTERRUPTIONS;

function continues(echo: OpenEcho, line: Line): boolean {
  const isPart =
    line.time - echo.time <= LONGEST_PAUSE_IN_ECHO &&
    !printed(line).json &&
    echo.later.take(linesOf(valueText(line.log.body)));
  if (isPart) echo.time = line.time;
  else echo.interruptions++;
  return isPart;
}

export class EchoMatcher {
  private readonly lines = new WaitingList<Line>((line) => [...messagesIn(line), placeKey(line.output, line.place)]);
  private readonly records = new WaitingList<Sent>(({ messages }) => messages.map(firstLineOf));
  private readonly outputs = new Map<string, Output>();
  /** The service names that commands are captured under. */
  private readonly commands = new Set<string>();
  private prunedAt = 0n;

  constructor(private lastLineAt: bigint) {}

  isIdle(now: bigint): boolean {
    return now - this.lastLineAt > LINE_WAIT;
  }

  /** Whether the line is to be stored, which it is unless its record has been. */
  addLine(arriving: ArrivingLog, key: bigint, now: bigint): boolean {
    this.prune(now);
    this.lastLineAt = now;
    this.commands.add(arriving.service);
    const { log } = arriving;
    const output = this.outputOf(arriving);
    const [time, place] = [log.observedTime || now, ++output.entries];
    const line: Line = { ...arriving, key, time, output, place };

    const isContinuation = output.open.some((echo) => continues(echo, line));
    output.open = output.open.filter(isOpen);
    if (isContinuation) return false;

    const partners = this.records.isEmpty ? [] : this.records.find(messagesIn(line));
    const pair = this.bestPair(partners, (sent) => [line, sent]);
    if (pair) this.join(...pair);
    else this.lines.add(line, sizeOf(log), now + LINE_WAIT);
    return !pair;
  }

  /** The keys of the stored lines that are the record's echo. */
  addRecord(arriving: ArrivingLog, now: bigint): bigint[] {
    this.prune(now);
    const { log } = arriving;
    const sent = { ...arriving, messages: messagesOf(log), time: log.time || log.observedTime || now };
    const pair = this.bestPair(this.lines.find(sent.messages.map(firstLineOf)), (line) => [line, sent]);
    if (pair) return this.join(...pair);
    this.records.add(sent, sizeOf(log), now + LONGEST_LAG);
    return [];
  }

  private prune(now: bigint): void {
    if (now === this.prunedAt) return;
    this.prunedAt = now;
    this.lines.prune(now);
    this.records.prune(now);
  }

  private outputOf({ pipeline, service, log }: ArrivingLog): Output {
    const stream = getAttribute(log.attributes, STREAM_ATTRIBUTE) ?? '';
    const id = `${pipeline}\n${service}\n${valueText(stream)}`;
    const output = this.outputs.get(id) ?? { id, entries: 0, open: [] };
    this.outputs.set(id, output);
    return output;
  }

  /** From 0 up, going by names and times. Infinite if the two can't be one log. */
  private doubt(line: Line, sent: Sent): number {
    const isStranger = line.service !== sent.service;
    if (line.pipeline !== sent.pipeline || (isStranger && this.commands.has(sent.service))) return Infinity;
    const nameDoubt = isStranger ? 2 : 0;
    const ownTime = printed(line).json?.time;
    if (ownTime && isWithin(ownTime - sent.time, SAME_MOMENT)) return nameDoubt;
    const lag = line.time - sent.time;
    if (lag < -LONGEST_LEAD || lag > (isStranger ? LONGEST_LAG_OF_STRANGER : LONGEST_LAG)) return Infinity;
    return nameDoubt + (ownTime || lag < -SAME_MOMENT ? 1 : 0);
  }

  /** Of equals the oldest, which leaves the most partners for those that come later. */
  private bestPair<Partner>(
    partners: Iterable<Partner>,
    pairWith: (partner: Partner) => [Line, Sent],
  ): Pair | undefined {
    let best: Pair | undefined;
    let [leastDoubt, left] = [Infinity, MOST_CANDIDATES];
    for (const partner of partners) {
      if (leastDoubt === 0 || left-- === 0) break;
      const [line, sent] = pairWith(partner);
      const doubt = this.doubt(line, sent);
      if (doubt >= leastDoubt) continue;
      const later = sent.messages.map((message) => asEchoOf(printed(line), sent, message)).find(Boolean);
      if (later) [best, leastDoubt, left] = [[line, sent, later], doubt, MOST_RIVALS];
    }
    return best;
  }

  private join(first: Line, sent: Sent, later: LaterLines): bigint[] {
    const { output } = first;
    const parts = [first];
    const echo = { later, time: first.time, interruptions: 0 };
    for (let place = first.place + 1; place <= output.entries && isOpen(echo); place++) {
      const [line] = this.lines.find([placeKey(output, place)]);
      if (!line) echo.interruptions++;
      else if (continues(echo, line)) parts.push(line);
    }
    if (isOpen(echo)) output.open.push(echo);
    this.records.delete(sent);
    for (const line of parts) this.lines.delete(line);
    return parts.map(({ key }) => key);
  }
}
