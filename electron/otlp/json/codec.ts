import { DecodeError } from '../errors';
import { SIGNALS } from '../model';
import type { Batch, Signal } from '../model';
import { ENVELOPE_KEYS } from './envelope';
import { JsonFields } from './json-fields';
import { parseExactJson } from './parse-exact';
import { readRequest } from './read-common';
import { readLog, readMetric, readSpan } from './read-items';
import { writeRequest } from './write-common';
import { writeLog, writeMetric, writeSpan } from './write-items';

/** Reads an OTLP/JSON export request. Throws DecodeError or TooLargeError. */
export function decodeJson(signal: Signal, text: string): Batch {
  const json = new JsonFields(text.trim() === '' ? {} : parseExactJson(text));
  // Unknown fields are ignored by rule, which would turn a request sent to the wrong path into a silent success.
  const held = signalsIn(json);
  if (held.length > 0 && !held.includes(signal)) {
    throw new DecodeError(`the body holds ${held.join(' and ')}, but was sent as ${signal}`);
  }
  return readBatch(signal, json);
}

/** A batch for each signal that a parsed document holds. */
export function batchesInJson(document: unknown): Batch[] {
  const json = new JsonFields(document);
  return signalsIn(json).map((signal) => readBatch(signal, json));
}

export const signalsInJson = (document: unknown): Signal[] => signalsIn(new JsonFields(document));

export const readJsonBatch = (signal: Signal, document: unknown): Batch => readBatch(signal, new JsonFields(document));

function signalsIn(json: JsonFields): Signal[] {
  return SIGNALS.filter((signal) => json.has(ENVELOPE_KEYS[signal].resources));
}

function readBatch(signal: Signal, json: JsonFields): Batch {
  const keys = ENVELOPE_KEYS[signal];
  if (signal === 'traces') return { signal, resources: readRequest(json, keys, readSpan) };
  if (signal === 'logs') return { signal, resources: readRequest(json, keys, readLog) };
  return { signal, resources: readRequest(json, keys, readMetric) };
}

/** One line of OTLP/JSON, without the line break. */
export function encodeJson(batch: Batch): string {
  const keys = ENVELOPE_KEYS[batch.signal];
  if (batch.signal === 'traces') return JSON.stringify(writeRequest(batch.resources, keys, writeSpan));
  if (batch.signal === 'logs') return JSON.stringify(writeRequest(batch.resources, keys, writeLog));
  return JSON.stringify(writeRequest(batch.resources, keys, writeMetric));
}
