/** Decodes an export request, and finds out why when it holds something else than its signal's OTLP. */
import { firstDocument, nameOfShape, shapeOf, unreadJsonFormat } from '../../../formats/recognize/json';
import { batchOf, countItems } from '../../../otlp/batch';
import type { PartialSuccess } from '../../../otlp/ids';
import { readJsonBatch, signalsInJson } from '../../../otlp/json/codec';
import { ENVELOPE_KEYS } from '../../../otlp/json/envelope';
import { isJsonObject } from '../../../otlp/json/json-fields';
import { parseExactJson } from '../../../otlp/json/parse-exact';
import { removeUnknownKeys } from '../../../otlp/json/unknown-keys';
import type { Batch, Signal } from '../../../otlp/model';
import { decodeProtobuf } from '../../../otlp/protobuf/codec';
import { isZipkinList, otherSignalIn, unknownFieldIn } from '../../../otlp/protobuf/detect-content';
import type { ReceiverContext } from '../../component/contract';
import { takeIn } from '../intake';
import type { Sender } from '../intake';
import { USE_ZIPKIN_RECEIVER } from './other-protocols';

export interface ExportRequest {
  batch: Batch;
  /** What was not OTLP, and so is not in the batch. */
  misfit?: PartialSuccess & { fix: string };
}

function expectedShape(signal: Signal): string {
  const { resources, scopes, items } = ENVELOPE_KEYS[signal];
  return `OTLP ${signal} look like {"${resources}":[{"${scopes}":[{"${items}":[…]}]}]}.`;
}

function nothingOf(signal: Signal, message: string, fix: string): ExportRequest {
  return { batch: batchOf(signal, []), misfit: { rejected: 0, message, fix } };
}

function wrongSignal(signal: Signal, held: Signal): ExportRequest {
  const fix = `Send them to /v1/${held}: check OTEL_EXPORTER_OTLP_${held.toUpperCase()}_ENDPOINT.`;
  return nothingOf(signal, `the body holds ${held}, but was sent as ${signal}`, fix);
}

function otherFormat(signal: Signal, json: unknown): ExportRequest | undefined {
  const document = firstDocument(json) ?? {};
  const shape = shapeOf(document);
  const unread = unreadJsonFormat(document);
  const name = shape ? nameOfShape(shape) : unread?.name;
  if (name === undefined || (shape === 'otlp' && document === json)) return undefined;
  const expected = `expected OTLP JSON with "${ENVELOPE_KEYS[signal].resources}" at the top`;
  const message = `${expected}, but the body is ${shape === 'otlp' ? `${name} inside other JSON` : name}`;
  if (shape === 'zipkin') return nothingOf(signal, message, USE_ZIPKIN_RECEIVER);
  const advice = shape ? '"spanlight import" reads this body as it is.' : unread?.advice;
  return nothingOf(signal, message, `${expectedShape(signal)} ${advice}`);
}

/** Throws DecodeError or TooLargeError. */
export function readJsonRequest(signal: Signal, text: string): ExportRequest {
  const json = text.trim() === '' ? {} : parseExactJson(text);
  const held = isJsonObject(json) ? signalsInJson(json) : [];
  if (held[0] && !held.includes(signal)) return wrongSignal(signal, held[0]);
  const foreign = otherFormat(signal, json);
  if (foreign) return foreign;
  if (Array.isArray(json)) return nothingOf(signal, 'expected a JSON object, but found a list', expectedShape(signal));
  const strays = removeUnknownKeys(signal, json);
  const batch = readJsonBatch(signal, json);
  if (strays) return { batch, misfit: { ...strays, fix: expectedShape(signal) } };
  const other = held.find((each) => each !== signal && countItems(readJsonBatch(each, json)) > 0);
  return { batch, misfit: other && wrongSignal(signal, other).misfit };
}

/** Throws DecodeError or TooLargeError. */
export function readProtobufRequest(signal: Signal, bytes: Uint8Array): ExportRequest {
  if (isZipkinList(bytes)) return nothingOf(signal, 'expected OTLP, but the body is Zipkin', USE_ZIPKIN_RECEIVER);
  const other = otherSignalIn(signal, bytes);
  if (other) return wrongSignal(signal, other);
  const batch = decodeProtobuf(signal, bytes);
  const stray = countItems(batch) === 0 ? unknownFieldIn(bytes) : undefined;
  if (!stray) return { batch };
  return nothingOf(signal, `expected OTLP ${signal}, but ${stray}`, 'Send it with an up-to-date OTLP exporter.');
}

/** Hands the batch on, and tells both the sender and the user of what was left out. */
export async function takeInRequest(
  context: ReceiverContext,
  { batch, misfit }: ExportRequest,
  sender: Sender,
): Promise<PartialSuccess | undefined> {
  if (!misfit) return takeIn(context, batch, sender);
  const isPartial = countItems(batch) > 0;
  const unusable = await takeIn(context, batch, sender);
  context.reportRefusal({ cause: misfit.message, fix: misfit.fix, from: sender.from, isPartial });
  return {
    rejected: misfit.rejected + (unusable?.rejected ?? 0),
    message: `${unusable ? `${unusable.message}; ` : ''}${misfit.message}. ${misfit.fix}`,
  };
}
