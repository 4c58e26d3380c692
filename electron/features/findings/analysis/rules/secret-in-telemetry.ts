import type { Signal } from '../../../../otlp/model';
import { groupBy } from '../../../../shared/group-by';
import { code, listed, totalCount, unitOf } from '../finding';
import type { Mask, Problem, Rule } from '../finding';
import { MASKED, maskSecrets } from '../secret-patterns';
import type { SecretPattern } from '../secret-patterns';

/** The values in one place that match one pattern. */
export interface Suspects {
  service: string;
  signal: Signal;
  place: 'attribute' | 'body' | 'field' | 'name' | 'events';
  /** Empty unless the place is an attribute, or a field of a log body. */
  attribute: string;
  /** False for a number, an array or a map. */
  isText: boolean;
  pattern: SecretPattern;
  count: number;
  /** The newest distinct values, each with the text that leads up to the secret. */
  samples: { key: number; secret: string; lead: string; count: number }[];
}

/** Tokens that open nothing. */
const HARMLESS_KEY =
  /(?:page|next|continuation|pagination|cancel|cancellation|sync|resume|idempotency|lock|fencing|device|push)[._-]?token$|^k8s\./i;
const CARD_KEY = /card|(?:^|[._-])(?:pan|cc)(?:$|[._-])/i;
const TEST_CARD = /^(?:41{15}|(?:42){8}|5{12}4{4}|40{6}|378282246310005)/;
const ISSUER = /^(?:4|5[1-5]|2[2-7]|3[457]|6[025])/;
const MIN_BARE_CARDS = 5;
const LEAD_LENGTH = 48;

const digitsOf = (text: string): string => text.replace(/\D/g, '');

function isCardNumber(text: string): boolean {
  const digits = digitsOf(text);
  const luhn = [...digits].reverse().map((digit, place) => Number(digit) * (1 + (place % 2)));
  return ISSUER.test(digits) && luhn.reduce((sum, term) => sum + (term > 9 ? term - 9 : term), 0) % 10 === 0;
}

/** One random number in ten has a valid check digit, so digits alone count only when several all have one. */
function realSamples({ pattern, attribute, samples }: Suspects): Suspects['samples'] {
  if (!pattern.card) return pattern.keyEnd && HARMLESS_KEY.test(attribute) ? [] : samples;
  const valid = samples.filter(({ secret }) => isCardNumber(secret));
  const isNamed = CARD_KEY.test(attribute) && !/id$/i.test(attribute);
  const areAllValid =
    valid.length === samples.length && new Set(valid.map(({ secret }) => secret)).size >= MIN_BARE_CARDS;
  if (pattern.card === 'evident' || isNamed || areAllValid) return valid;
  return valid.filter(({ secret }) => TEST_CARD.test(secret));
}

function confirmed(suspects: Suspects): Suspects[] {
  const samples = realSamples(suspects);
  if (samples.length === 0) return [];
  return [
    { ...suspects, samples, count: samples.length < suspects.samples.length ? totalCount(samples) : suspects.count },
  ];
}

/** The field of a map whose name alone marks the secret. A name is no part of a value, so no pattern finds the two. */
function tellingField({ before = '', card }: SecretPattern, { lead, secret }: Suspects['samples'][number]): string {
  const [, name = '', valueStart = ''] = /"([^"\\]+)":"([^"]*)$/.exec(lead) ?? [];
  return card || new RegExp(`(?:${before}).$`, 'is').test(valueStart + secret.charAt(0)) ? '' : name;
}

/** Gives each such field of a log body a place of its own. */
function byField(suspects: Suspects): Suspects[] {
  if (suspects.place !== 'body' || suspects.isText) return [suspects];
  const fields = groupBy(suspects.samples, (sample) => tellingField(suspects.pattern, sample));
  return [...fields].map(([attribute, samples]) => ({
    ...suspects,
    place: attribute ? 'field' : 'body',
    attribute,
    samples,
    count: fields.size > 1 ? totalCount(samples) : suspects.count,
  }));
}

const isWhole = ({ pattern, isText, place }: Suspects): boolean =>
  pattern.keyEnd !== undefined || place === 'field' || (place === 'attribute' && !isText);

/** The form replaces all that a pattern matches, so this takes in as little of the surroundings as tells the secret. */
function maskPattern({ before = '', secret, after = '', card }: SecretPattern): string {
  if (card) return String.raw`\b${secret}`;
  return `${after ? before.replace('//', '') : before}(?:${secret})${after}`;
}

function maskOf(found: [Suspects, ...Suspects[]]): Mask {
  const [{ attribute }] = found;
  const signals = [...new Set(found.map(({ signal }) => signal))];
  if (found.some(isWhole)) return { key: attribute, signals };
  const pattern = `(?i)${[...new Set(found.map((each) => maskPattern(each.pattern)))].join('|')}`;
  return { key: attribute || undefined, pattern, signals };
}

function excerpt(lead: string): string {
  const masked = maskSecrets(lead);
  return `${masked.length > LEAD_LENGTH ? '…' : ''}${masked.slice(-LEAD_LENGTH)}${MASKED}`;
}

function placeName({ place, attribute }: Suspects): string {
  const field = `the field ${attribute} of log bodies`;
  return { attribute, field, body: 'log bodies', name: 'span names', events: 'span events or status messages' }[place];
}

function problemOf(found: [Suspects, ...Suspects[]]): Problem {
  const [{ service, place, attribute }] = found;
  const byKey = found.filter(({ pattern }) => pattern.keyEnd);
  const telling = byKey.length > 0 ? byKey : found;
  const labels = listed([...new Set(telling.map(({ pattern }) => pattern.label))]);
  // One value can match several patterns.
  const counts = [...groupBy(telling, ({ pattern }) => pattern).values()].map(totalCount);
  return {
    subject: [service, place, attribute],
    title: `${service} sends ${labels} in ${placeName(found[0])}`,
    services: [service],
    count: Math.max(...counts),
    unit: unitOf(found),
    why: 'Telemetry is copied to backends, exports and bug reports, where far more people can read it than should know a secret.',
    fix: `Stop recording it${attribute && ` in ${code(attribute)}`}, and replace the secret if it is a real one. Until then, a processor can mask it in what arrives from now on.`,
    examples: telling.flatMap(({ samples }) =>
      samples.map(({ key, lead }) => ({ key, note: byKey.length > 0 ? `${attribute} = ${MASKED}` : excerpt(lead) })),
    ),
    mask: maskOf(found),
  };
}

export const secretInTelemetry: Rule<{ suspects: Suspects[] }> = {
  id: 'secret-in-telemetry',
  level: 'error',
  find({ suspects }) {
    const placeOf = ({ service, place, attribute }: Suspects): string => JSON.stringify([service, place, attribute]);
    return [...groupBy(suspects.flatMap(confirmed).flatMap(byField), placeOf).values()].map(problemOf);
  },
};
