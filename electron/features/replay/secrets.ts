/** Looks for secrets in what exporters would send, with the patterns and the judgement of the findings. */
import { serviceName } from '../../otlp/attributes';
import { forEachItem, groupsOf, pointsOf } from '../../otlp/batch';
import type { Attribute, Batch, Value } from '../../otlp/model';
import { valueText } from '../../otlp/values';
import { groupBy } from '../../shared/group-by';
import { secretInTelemetry, type Suspects } from '../findings/analysis/rules/secret-in-telemetry';
import { maskSecrets, NO_SECRET, SECRET_PATTERNS, sourceOf } from '../findings/analysis/secret-patterns';
import type { SecretReport } from './contract';

const SAMPLES = 20;
const LONGEST_LEAD = 200;
/** A pattern for a whole value has nothing to anchor it, so its time grows with the square of the length. */
const LONGEST_KEYED_VALUE = 2000;
const MOST_PLACES = 1000;
const MOST_DIGESTS = 100_000;

const DETECTORS = SECRET_PATTERNS.map((pattern) => ({
  pattern,
  key: pattern.keyEnd === undefined ? undefined : new RegExp(`(?:${pattern.keyEnd})$`, 'i'),
  value: new RegExp(sourceOf(pattern), 'gi'),
}));
const ANY_KEY = new RegExp(`(?:${SECRET_PATTERNS.flatMap(({ keyEnd }) => keyEnd ?? []).join('|')})$`, 'i');
const ANY_VALUE = new RegExp(
  SECRET_PATTERNS.filter(({ keyEnd }) => !keyEnd)
    .map(sourceOf)
    .join('|'),
  'i',
);
const STAND_IN = new RegExp(NO_SECRET, 'i');
const DIGEST = /^[\da-f]{32,128}$/;

type Place = Pick<Suspects, 'service' | 'signal' | 'place' | 'attribute'>;
type Sighting = Omit<Suspects, 'count' | 'samples'> & { secret: string; lead: string };

function sightingsIn(batch: Batch): Sighting[] {
  const found: Sighting[] = [];
  const { signal } = batch;
  const around = new Map<object, Sighting[]>();
  forEachItem(groupsOf(batch), (item, resource, scope) => {
    const service = serviceName(resource);
    const look = (value: Value, place: Place['place'], attribute = ''): void =>
      void found.push(...sightingsOf(value, { service, signal, place, attribute }));
    const lookAt = (attributes: Attribute[]): void =>
      attributes.forEach(({ key, value }) => look(value, 'attribute', key));
    for (const part of [resource, scope]) {
      const known =
        around.get(part) ??
        part.attributes.flatMap(({ key, value }) =>
          sightingsOf(value, { service, signal, place: 'attribute', attribute: key }),
        );
      around.set(part, known);
      found.push(...known);
    }
    for (const part of 'data' in item ? pointsOf(item) : [item]) {
      lookAt(part.attributes);
      if ('exemplars' in part) for (const exemplar of part.exemplars) lookAt(exemplar.filteredAttributes);
    }
    if ('body' in item) look(item.body, 'body');
    if (!('events' in item)) return;
    look(item.name, 'name');
    for (const text of [item.statusMessage, ...item.events.map(({ name }) => name)]) look(text, 'events');
    for (const { attributes } of [...item.events, ...item.links]) lookAt(attributes);
  });
  return found;
}

function sightingsOf(value: Value, place: Place): Sighting[] {
  const whole = valueText(value);
  if (!ANY_KEY.test(place.attribute) && !ANY_VALUE.test(whole)) return [];
  return DETECTORS.flatMap(({ pattern, key, value: regex }) => {
    if (key && !key.test(place.attribute)) return [];
    const text = key ? whole.slice(0, LONGEST_KEYED_VALUE) : whole;
    const secret = [...text.matchAll(regex)].map((match) => match[1] ?? '').find((each) => !STAND_IN.test(each));
    if (secret === undefined) return [];
    const lead = text.slice(0, text.indexOf(secret)).slice(-LONGEST_LEAD);
    return { ...place, isText: typeof value === 'string', pattern, secret, lead };
  });
}

export class SecretWatch {
  /** By exporter, then by place and pattern. */
  private readonly suspects = new Map<string, Map<string, Suspects>>();
  private readonly sightings = new WeakMap<object, Sighting[]>();
  /** Secrets of the input that look like a hash. Any other that does is a processor's way of masking one. */
  private readonly digests = new Set<string>();

  input(batch: Batch): void {
    if (this.digests.size >= MOST_DIGESTS) return;
    for (const { secret } of sightingsIn(batch)) if (DIGEST.test(secret)) this.digests.add(secret);
  }

  exported(exporter: string, batch: Batch): void {
    const sightings = this.sightings.get(batch.resources) ?? sightingsIn(batch);
    this.sightings.set(batch.resources, sightings);
    const places = this.suspects.get(exporter) ?? new Map<string, Suspects>();
    this.suspects.set(exporter, places);
    for (const { secret, lead, ...place } of sightings) {
      if (DIGEST.test(secret) && !this.digests.has(secret) && this.digests.size < MOST_DIGESTS) continue;
      const key = JSON.stringify([
        place.service,
        place.signal,
        place.place,
        place.attribute,
        place.isText,
        SECRET_PATTERNS.indexOf(place.pattern),
      ]);
      const suspects = places.get(key) ?? { ...place, count: 0, samples: [] };
      if (places.size < MOST_PLACES) places.set(key, suspects);
      suspects.count++;
      const sample = suspects.samples.find((each) => each.secret === secret);
      if (sample) sample.count++;
      else if (suspects.samples.length < SAMPLES) suspects.samples.push({ key: 0, secret, lead, count: 1 });
    }
  }

  report(): SecretReport[] {
    const problems = [...this.suspects].flatMap(([exporter, places]) =>
      secretInTelemetry.find({ suspects: [...places.values()] }).map((problem) => ({ ...problem, exporter })),
    );
    return [...groupBy(problems, ({ title, count }) => `${count} ${title}`).values()]
      .map((same) => {
        const [{ title, services, count, unit }] = same;
        return {
          title: maskSecrets(title),
          service: maskSecrets(services.join()),
          count,
          unit,
          exporters: same.map(({ exporter }) => exporter),
        };
      })
      .sort((a, b) => b.count - a.count);
  }
}
