/** The threshold and randomness that samplers leave on an item: in a span's trace state, or a log's attributes. */
import { getAttribute, setAttribute } from '../../../otlp/attributes';
import type { LogRecord, Span } from '../../../otlp/model';
import { HEX_DIGITS } from './threshold';
import { parseTraceState } from './trace-state';

export interface Carrier {
  threshold: bigint | undefined;
  randomness: bigint | undefined;
  /** Without new randomness, what the item came with stays. */
  write(threshold: bigint, randomness?: bigint): void;
}

const OTEL_FIELD = /^[a-z][a-z0-9]*:[\w.-]*$/;

/** Undefined if what the item carries is malformed. */
export function carrierOf(item: Span | LogRecord): Carrier | undefined {
  return 'traceState' in item ? spanCarrier(item) : logCarrier(item);
}

function spanCarrier(span: Span): Carrier | undefined {
  const members = parseTraceState(span.traceState);
  const fields = members?.get('ot')?.split(';') ?? [];
  if (!members || !fields.every((field) => OTEL_FIELD.test(field))) return undefined;
  const valueOf = (prefix: string): string | undefined =>
    fields.findLast((field) => field.startsWith(prefix))?.slice(prefix.length);
  return carrier(valueOf('th:'), valueOf('rv:'), (threshold, randomness) => {
    const others = fields.filter((field) => !/^(th|rv):/.test(field));
    const own = [...(randomness ? [`rv:${randomness}`] : []), `th:${threshold}`, ...others].join(';');
    members.delete('ot');
    span.traceState = [['ot', own], ...members].map((member) => member.join('=')).join(',');
  });
}

function logCarrier({ attributes }: LogRecord): Carrier | undefined {
  const valueOf = (key: string): string | undefined => {
    const value = getAttribute(attributes, key);
    return typeof value === 'string' && value !== '' ? value : undefined;
  };
  return carrier(valueOf('sampling.threshold'), valueOf('sampling.randomness'), (threshold, randomness) => {
    if (randomness) setAttribute(attributes, 'sampling.randomness', randomness);
    setAttribute(attributes, 'sampling.threshold', threshold);
  });
}

function carrier(
  threshold: string | undefined,
  randomness: string | undefined,
  write: (threshold: string, randomness: string | undefined) => void,
): Carrier | undefined {
  if (threshold !== undefined && !/^[0-9a-f]{1,14}$/i.test(threshold)) return undefined;
  if (randomness !== undefined && !/^[0-9a-f]{14}$/i.test(randomness)) return undefined;
  return {
    threshold: threshold === undefined ? undefined : BigInt(`0x${threshold.padEnd(HEX_DIGITS, '0')}`),
    randomness: randomness === undefined ? undefined : BigInt(`0x${randomness}`),
    write: (newThreshold, newRandomness) =>
      write(
        toHex(newThreshold).replace(/0+$/, '') || '0',
        newRandomness === undefined ? randomness : toHex(newRandomness),
      ),
  };
}

function toHex(bits: bigint): string {
  return bits.toString(16).padStart(HEX_DIGITS, '0');
}
