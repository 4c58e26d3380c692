/** Turns the JSON documents of one file into batches, each by the reader for its shape. */
import { DecodeError } from '../../otlp/errors';
import { removeUnusable } from '../../otlp/ids';
import { batchesInJson, signalsInJson } from '../../otlp/json/codec';
import { ENVELOPE_KEYS } from '../../otlp/json/envelope';
import { JsonFields } from '../../otlp/json/json-fields';
import { mayHaveNonFinite, parseExactJson, parseTypedJson } from '../../otlp/json/parse-exact';
import { describeKeys, removeUnknownKeys } from '../../otlp/json/unknown-keys';
import { SIGNALS } from '../../otlp/model';
import type { Batch } from '../../otlp/model';
import { ChromeTrace } from '../chrome-trace';
import { readJaegerSpan } from '../jaeger/read';
import { groupSpans, isJsonObject } from '../placed-spans';
import type { PlacedSpan } from '../placed-spans';
import { firstDocument, shapeOf, unreadJsonFormat, unwrap } from '../recognize/json';
import type { JsonShape } from '../recognize/json';
import { readGoSpan } from '../sdk-console/go';
import { readPythonLog, readPythonSpan } from '../sdk-console/python';
import { readPythonMetrics } from '../sdk-console/python-metrics';
import { XraySegments, xraySegmentsIn } from '../xray/documents';
import { readZipkinSpan } from '../zipkin/read';
import { isZipkinV1, zipkinV1ToV2 } from '../zipkin/v1';
import { isFault } from './reading';
import type { Reading } from './reading';
import type { ImportFormat } from './report';

const SPANS_IN_A_BATCH = 2000;

const FORMATS: Record<JsonShape, ImportFormat> = {
  otlp: 'otlp-json',
  otlpResource: 'otlp-json',
  tempo: 'otlp-json',
  jaeger: 'jaeger-json',
  zipkin: 'zipkin-json',
  pythonSpan: 'python-console',
  pythonLog: 'python-console',
  pythonMetrics: 'python-console',
  goSpan: 'go-stdout',
  xray: 'xray-json',
  chrome: 'chrome-trace',
};

/** In these only its spelling says whether a number is an integer. */
const UNTYPED_FORMATS: ImportFormat[] = ['python-console', 'go-stdout', 'xray-json', 'chrome-trace'];

type JsonObject = Record<string, unknown>;

export interface Found {
  batches: Batch[];
  faults: string[];
}

function isUntyped(json: unknown): boolean {
  const shape = shapeOf(firstDocument(json) ?? {});
  return shape !== undefined && UNTYPED_FORMATS.includes(FORMATS[shape]);
}

/** Parses the text in the way that its format needs. Throws DecodeError or TooLargeError. */
export function parseDocument(text: string): unknown {
  try {
    const json = parseExactJson(text);
    return isUntyped(json) ? parseTypedJson(text) : json;
  } catch (error) {
    const json = mayHaveNonFinite(text) && parseTypedJson(text);
    if (isUntyped(json)) return json;
    throw error;
  }
}

export class JsonDocuments {
  private readonly xray = new XraySegments();
  private readonly chrome = new ChromeTrace();

  private readonly readers: Record<JsonShape, (json: JsonObject, found: Found) => void> = {
    otlp: readOtlp,
    otlpResource: (json, found) => readOtlp(requestAround(json), found),
    tempo: (json, found) => readOtlp({ resourceSpans: json.batches }, found),
    jaeger: (json, found) => readSpans(json.spans as unknown[], found, (raw) => [readJaegerSpan(raw, json.processes)]),
    zipkin: (json, found) => {
      for (const span of (isZipkinV1(json) ? zipkinV1ToV2(json) : [json]).map(readZipkinSpan)) {
        if (!noteUnusable(groupSpans([span]), found)) continue;
        this.reading.zipkin.add(span);
        this.reading.hasItems = true;
      }
    },
    pythonSpan: (json, found) => found.batches.push(readPythonSpan(json)),
    pythonLog: (json, found) => found.batches.push(readPythonLog(json)),
    pythonMetrics: (json, found) => found.batches.push(readPythonMetrics(json)),
    goSpan: (json, found) => found.batches.push(readGoSpan(json)),
    xray: (json, found) => readSpans(xraySegmentsIn(json), found, (segment) => this.xray.add(segment)),
    chrome: (json, found) => {
      const events = Array.isArray(json.traceEvents) ? json.traceEvents : [json];
      for (const event of events) keepingFault(found, () => this.chrome.add(event));
      if (json.traceEvents) this.chrome.noteClock(json);
    },
  };

  constructor(private readonly reading: Reading) {}

  /** `json` is what `parseDocument` made of that many bytes. */
  read(json: unknown, bytes: number): Found {
    const found: Found = { batches: [], faults: [] };
    this.visit(json, found);
    if (shapeOf(firstDocument(json) ?? {}) === 'zipkin') found.batches.push(...this.reading.zipkin.advance(bytes));
    return checked(found);
  }

  /** The spans that could not be placed before the whole file was read. */
  *finish(): Generator<Found> {
    let spans = this.xray.finish();
    const faults: string[] = [];
    try {
      for (const span of this.chrome.spans()) {
        if (spans.push(span) < SPANS_IN_A_BATCH) continue;
        yield checked({ batches: [groupSpans(spans)], faults: [] });
        spans = [];
      }
    } catch (error) {
      if (!isFault(error)) throw error;
      faults.push(error.message);
    }
    yield checked({ batches: [groupSpans(spans)], faults: [...faults, ...this.chrome.problems()] });
  }

  private visit(json: unknown, found: Found): void {
    if (Array.isArray(json)) for (const element of json) this.visit(element, found);
    else keepingFault(found, () => this.readObject(json, found));
  }

  private readObject(json: unknown, found: Found): void {
    if (!isJsonObject(json)) throw new DecodeError('this is JSON, but not telemetry');
    const shape = shapeOf(json);
    if (shape) {
      this.reading.format ??= FORMATS[shape];
      this.readers[shape](json, found);
      return;
    }
    const [unread, content, keys] = [unreadJsonFormat(json), unwrap(json), Object.keys(json)];
    this.reading.unreadFormat ??= unread;
    if (unread) throw new DecodeError(`this is ${unread.name}, which is not read`);
    if (content) this.visit(content, found);
    else if (keys.length > 0)
      throw new DecodeError(
        `this is JSON with ${describeKeys(keys)}: not OTLP, Jaeger or Zipkin, nor another known format`,
      );
  }
}

function readOtlp(json: JsonObject, found: Found): void {
  for (const signal of signalsInJson(json)) {
    if (new JsonFields(json).isEmptyList(ENVELOPE_KEYS[signal].resources)) continue;
    const strays = removeUnknownKeys(signal, json);
    if (strays) found.faults.push(strays.message);
  }
  found.batches.push(...batchesInJson(json));
}

/** Java's `logging-otlp` exporter prints a request's resources one by one. */
function requestAround(resource: JsonObject): JsonObject {
  const json = new JsonFields(resource);
  const keys = SIGNALS.map((signal) => ENVELOPE_KEYS[signal]);
  const held = keys.filter(({ scopes, libraries }) => json.has(scopes) || json.has(libraries));
  return Object.fromEntries(held.map(({ resources }) => [resources, [resource]]));
}

/** A bad one costs only itself. */
function readSpans(raws: unknown[], found: Found, read: (raw: unknown) => PlacedSpan[]): void {
  const spans: PlacedSpan[][] = [];
  for (const raw of raws) keepingFault(found, () => spans.push(read(raw)));
  found.batches.push(groupSpans(spans.flat()));
}

function checked(found: Found): Found {
  for (const batch of found.batches) noteUnusable(batch, found);
  return found;
}

/** True when the whole batch was usable. */
function noteUnusable(batch: Batch, found: Found): boolean {
  const unusable = removeUnusable(batch);
  if (unusable) found.faults.push(unusable.message);
  return !unusable;
}

function keepingFault(found: Found, read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!isFault(error)) throw error;
    found.faults.push(error.message);
  }
}
