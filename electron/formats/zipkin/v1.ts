/** Zipkin v1 has no kinds or tags: annotations such as `cs` and `sr` say who did what, and one span may hold two sides. */
import { isJsonObject, JsonFields } from '../../otlp/json/json-fields';

type JsonObject = Record<string, unknown>;

/** A side's kind, the annotations that begin and end it, and the binary annotation that names its peer. */
const SIDES = [
  { kind: 'CLIENT', begin: 'cs', end: 'cr', peer: 'sa' },
  { kind: 'SERVER', begin: 'sr', end: 'ss', peer: 'ca' },
  { kind: 'PRODUCER', begin: 'ms', end: 'ws', peer: 'ma' },
  { kind: 'CONSUMER', begin: 'wr', end: 'mr', peer: 'ma' },
];
const CORE_ANNOTATIONS = ['cs', 'cr', 'sr', 'ss', 'ms', 'mr'];

interface Note {
  key: string;
  value: unknown;
  time: bigint;
  endpoint: unknown;
  service: string;
}

interface Side {
  service: string;
  fields: JsonObject;
  tags: [string, unknown][];
  annotations: JsonObject[];
}

export function isZipkinV1(json: JsonObject): boolean {
  const hasEndpoint = (annotation: unknown): boolean => isJsonObject(annotation) && 'endpoint' in annotation;
  return 'binaryAnnotations' in json || (Array.isArray(json.annotations) && json.annotations.some(hasEndpoint));
}

const readNote =
  (nameKey: string) =>
  (json: JsonFields): Note => ({
    key: json.string(nameKey),
    value: json.raw('value') ?? '',
    time: json.uint64('timestamp'),
    endpoint: json.raw('endpoint'),
    service: json.child('endpoint').string('serviceName'),
  });

const isAddress = ({ key, value }: Note): boolean =>
  SIDES.some(({ peer }) => peer === key) && [true, 'true', '1'].includes(value as string);

const newSide = (note: Note | undefined, fields: JsonObject): Side => ({
  service: note?.service ?? '',
  fields: { localEndpoint: note?.endpoint, ...fields },
  tags: [],
  annotations: [],
});

/** The span as v2 JSON: two spans with one id, when it holds both a client's and a server's side. */
export function zipkinV1ToV2(raw: JsonObject): JsonObject[] {
  const json = new JsonFields(raw);
  const notes = json.list('annotations', readNote('value'));
  const binaries = json.list('binaryAnnotations', readNote('key'));
  const sides: Side[] = [];
  for (const { kind, begin, end, peer } of SIDES) {
    const [first, last] = [begin, end].map((name) => notes.find(({ key }) => key === name));
    const core = [first, last].find((note) => note && CORE_ANNOTATIONS.includes(note.key));
    if (!core) continue;
    // The span's own times belong to the side that began it.
    const own = (key: string): bigint => (sides.length === 0 ? json.uint64(key) : 0n);
    const timestamp = own('timestamp') || (first ?? core).time;
    const duration = own('duration') || (last ? last.time - timestamp : 0n);
    const remoteEndpoint = binaries.find((note) => note.key === peer && isAddress(note))?.endpoint;
    sides.push(newSide(core, { kind, timestamp, duration, remoteEndpoint, shared: sides.length > 0 }));
  }
  const owner = [...notes, ...binaries].find((note) => note.service && !isAddress(note));
  const timestamp = raw.timestamp ?? notes[0]?.time;
  const main =
    sides[0] ??
    newSide(owner, { timestamp, duration: raw.duration, remoteEndpoint: binaries.find(isAddress)?.endpoint });
  const sideOf = (note: Note): Side => sides.find(({ service }) => service === note.service) ?? main;
  for (const note of notes) {
    if (!CORE_ANNOTATIONS.includes(note.key)) sideOf(note).annotations.push({ timestamp: note.time, value: note.key });
  }
  for (const note of binaries) {
    const onlyNamesService = note.key === 'lc' && note.value === '';
    if (!isAddress(note) && !onlyNamesService) sideOf(note).tags.push([note.key, note.value]);
  }
  const { traceId, id, parentId, name } = raw;
  return [main, ...sides.slice(1)].map(({ fields, tags, annotations }) => ({
    ...{ traceId, id, parentId, name, annotations },
    ...fields,
    tags: Object.fromEntries(tags),
  }));
}
