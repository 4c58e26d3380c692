import { z } from 'zod';
import { getAttribute } from '../../../otlp/attributes';
import { batchOf, filterItems, groupsOf } from '../../../otlp/batch';
import { fromHex } from '../../../otlp/bytes';
import { isZeroId } from '../../../otlp/ids';
import type { LogRecord, Span } from '../../../otlp/model';
import { defineProcessor } from '../../component/contract';
import { parseGoFloat } from '../../component/go-numbers';
import { carrierOf } from '../../component/sampling/marks';
import type { Carrier } from '../../component/sampling/marks';
import {
  ALWAYS,
  HEX_DIGITS,
  NEVER,
  hashRandomness,
  hashThreshold,
  probabilityOf,
  thresholdFor,
} from '../../component/sampling/threshold';
import { remark, wouldNotStart } from '../../component/schema/reading';
import { emptyAsUnset } from '../../component/schema/schemas';
import { collectorText } from '../../../otlp/collector-text';
import { unlessEmpty } from '../helpers';

const config = z.strictObject({
  // The Collector holds this in single precision, which moves thresholds.
  sampling_percentage: z
    .number()
    .nonnegative()
    .default(0)
    .superRefine((percentage, issues) => {
      if (percentage > 0 && percentage / 100 < 2 ** -56)
        remark(issues, [], { message: wouldNotStart('it is too small') });
    })
    .transform((percentage) => Math.fround(Math.min(percentage, 100))),
  mode: emptyAsUnset(z.enum(['hash_seed', 'proportional', 'equalizing'])).default('hash_seed'),
  hash_seed: z.uint32().default(0),
  fail_closed: z.boolean().default(true),
  sampling_precision: z.int().min(1).max(HEX_DIGITS).default(4),
  attribute_source: z.enum(['', 'traceID', 'record']).default('traceID'),
  from_attribute: z.string().optional(),
  sampling_priority: z.string().optional(),
});
type Config = z.output<typeof config>;
type Sampled = Span | LogRecord;

interface Rule {
  threshold: bigint;
  reason: string;
}

interface Draw extends Rule {
  randomness: bigint | undefined;
  /** Records on the item the threshold that it passed. */
  mark?: (threshold: bigint) => void;
}

function decide(item: Sampled, settings: Config): { isKept: boolean; reason: string } {
  const { randomness = NEVER - 1n, mark, ...ordinary } = draw(item, settings);
  const { threshold, reason } = priorityRule(item, settings) ?? ordinary;
  const isKept = randomness >= threshold;
  if (isKept) mark?.(threshold);
  return { isKept, reason };
}

function draw(item: Sampled, settings: Config): Draw {
  const { mode, sampling_percentage: percentage } = settings;
  const carrier = carrierOf(item);
  const earlier = carrier?.threshold ?? ALWAYS;
  const threshold = thresholdAfter(earlier, settings);
  const isHashed = mode === 'hash_seed' && threshold !== NEVER;
  const randomness = threshold === NEVER ? NEVER - 1n : isHashed ? hashed(item, settings) : consistent(item, carrier);
  const failure = (cause: string, mark?: Draw['mark']): Draw => ({
    randomness,
    threshold: settings.fail_closed ? NEVER : ALWAYS,
    reason: `${cause}, and fail_closed is ${settings.fail_closed}`,
    mark,
  });

  if (!carrier) return failure('its trace state or sampling attributes are malformed');
  if (isHashed && (carrier.threshold ?? carrier.randomness) !== undefined) {
    return failure('it was sampled before, which needs mode proportional or equalizing');
  }
  // A later sampler cannot make an item likelier to have been kept than an earlier one did.
  const mark: Draw['mark'] = (passed) =>
    carrier.write(passed > earlier ? passed : earlier, isHashed ? (randomness ?? missingRandomness(item)) : undefined);
  if (randomness === undefined) return failure('it has no trace id or attribute to sample by', mark);
  if (randomness < earlier) return failure('it fails its own sampling threshold', (passed) => carrier.write(passed));
  return { randomness, threshold, reason: `sampling_percentage ${Number(percentage.toPrecision(6))} (${mode})`, mark };
}

/** A span with no trace id is marked as sure to pass. */
const missingRandomness = (item: Sampled): bigint | undefined => ('body' in item ? undefined : NEVER - 1n);

function thresholdAfter(
  earlier: bigint,
  { mode, sampling_percentage: percentage, sampling_precision: precision }: Config,
): bigint {
  if (mode === 'hash_seed') return hashThreshold(percentage);
  const share = mode === 'proportional' ? probabilityOf(earlier) : 1;
  const threshold = thresholdFor(share * (percentage / 100), precision) ?? NEVER;
  return mode === 'equalizing' && earlier > threshold ? earlier : threshold;
}

function hashed(
  item: Sampled,
  { attribute_source: source, from_attribute: key, hash_seed: seed }: Config,
): bigint | undefined {
  const isLog = 'body' in item;
  if ((!isLog || source === 'traceID') && !isZeroId(item.traceId)) return hashRandomness(fromHex(item.traceId), seed);
  const value = (isLog && key ? getAttribute(item.attributes, key) : undefined) ?? null;
  const bytes = value instanceof Uint8Array ? value : Buffer.from(collectorText(value));
  return bytes.length > 0 ? hashRandomness(bytes, seed) : undefined;
}

function consistent({ traceId }: Sampled, carrier: Carrier | undefined): bigint | undefined {
  if (!carrier) return undefined;
  return carrier.randomness ?? (isZeroId(traceId) ? undefined : BigInt(`0x${traceId.slice(-HEX_DIGITS)}`));
}

/** A span's priority forces the decision; a log record's is its own percentage. */
function priorityRule(item: Sampled, settings: Config): Rule | undefined {
  const key = 'body' in item ? settings.sampling_priority : 'sampling.priority';
  const value = key ? getAttribute(item.attributes, key) : undefined;
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  const priority = isNumber ? Number(value) : typeof value === 'string' ? parseGoFloat(value) : undefined;
  if (priority === undefined) return undefined;
  let threshold: bigint | undefined;
  if ('body' in item) {
    if (isNumber) threshold = thresholdFor(priority / 100, settings.sampling_precision);
  } else if (priority >= 0) threshold = priority > 0 ? ALWAYS : NEVER;
  return threshold === undefined ? undefined : { threshold, reason: `attribute ${key} is ${priority}` };
}

/** Keeps a share of spans or log records, picked by trace id: the same ones that the Collector would keep. */
export const probabilisticSamplerProcessor = defineProcessor({
  type: 'probabilistic_sampler',
  signals: ['traces', 'logs'],
  config,
  create: (settings, context) => ({
    process(batch) {
      const kept = filterItems(groupsOf(batch), (item) => {
        if ('data' in item) return true;
        const { isKept, reason } = decide(item, settings);
        context.explain(item, `${isKept ? 'sampled' : 'not sampled'}: ${reason}`, isKept);
        return isKept;
      });
      return unlessEmpty({ ...batch, ...batchOf(batch.signal, kept) });
    },
  }),
});
