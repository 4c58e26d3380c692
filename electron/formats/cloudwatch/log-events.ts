/** CloudWatch's log events, and the limits of PutLogEvents. */
import type { VendorDocument } from '../mapping-notes';
import type { Mapping, VendorRecord } from '../vendor-records/mapping';
import { cutToBytes } from '../vendor-records/text';

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;
const EVENT_OVERHEAD_BYTES = 26;
/** Where the Collector cuts. */
const MAX_MESSAGE_BYTES = 256 * 1024 - EVENT_OVERHEAD_BYTES;
const CUT_MARK = '[Truncated...]';

export const REQUEST_LIMITS = { records: 10_000, bytes: 1024 * 1024 };

export interface LogStream {
  logGroupName: string;
  logStreamName: string;
}

export interface EventDraft extends LogStream {
  timestamp: number;
  message: string;
  sources: object[];
}

export interface LogEvent extends EventDraft, VendorRecord {
  isCut: boolean;
}

function refusalOf({ message, timestamp }: EventDraft, nowMs: number): string | undefined {
  if (message === '') return 'CloudWatch takes no empty message';
  if (timestamp < nowMs - 14 * DAY_MS) return 'CloudWatch takes nothing older than 14 days';
  return timestamp > nowMs + 2 * HOUR_MS ? 'CloudWatch takes nothing over 2 hours ahead' : undefined;
}

/** A request is for one stream, in order of time, and spans at most a day. */
export function addEvents(mapping: Mapping<LogEvent>, events: EventDraft[], nowMs: number): Mapping<LogEvent> {
  for (const event of events.toSorted((a, b) => a.timestamp - b.timestamp)) {
    const refusal = refusalOf(event, nowMs);
    if (refusal) {
      for (const item of event.sources) mapping.drop(item, refusal);
      continue;
    }
    const isCut = Buffer.byteLength(event.message) > MAX_MESSAGE_BYTES;
    if (isCut) mapping.notes?.changed('the whole item', 'It is cut to 256 KiB.');
    const message = isCut ? cutToBytes(event.message, MAX_MESSAGE_BYTES - CUT_MARK.length) + CUT_MARK : event.message;
    const group = JSON.stringify([event.logGroupName, event.logStreamName, Math.floor(event.timestamp / DAY_MS)]);
    mapping.records.push({ ...event, message, isCut, group, bytes: Buffer.byteLength(message) + EVENT_OVERHEAD_BYTES });
  }
  return mapping;
}

export function asDocument({ logGroupName, logStreamName, timestamp, message }: LogEvent): VendorDocument {
  const time = new Date(timestamp).toISOString();
  return { destination: `PutLogEvents to ${logGroupName}, stream ${logStreamName}, at ${time}`, text: message };
}
