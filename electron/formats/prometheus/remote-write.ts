/** Prometheus's remote write 1.0: `WriteRequest` messages, before compression. */
import { FLAG_NO_RECORDED_VALUE } from '../../otlp/model';
import type { ExponentialBuckets, ExponentialHistogramPoint } from '../../otlp/model';
import type { Tag } from '../../otlp/protobuf/tags';
import { WireWriter } from '../../otlp/protobuf/wire-writer';
import { atScale } from './exponential';
import type { Family, Series } from './families';
import { latestExemplar, samplesOf } from './flatten';
import {
  BUCKET_SPAN,
  EXEMPLAR,
  HISTOGRAM,
  LABEL,
  METADATA,
  SAMPLE,
  TIME_SERIES,
  WRITE_REQUEST,
} from './remote-write-fields';
import { labelsKey, NANOS_PER_MS, quoted, sortedLabels } from './samples';
import type { Labels, Rejections, SampleExemplar } from './samples';

/** The bits of the one NaN that ends a series. */
const STALE = 0x7ff0000000000002n;
const SCALES = { coarsest: -4, finest: 8 };
const METADATA_TYPES = { counter: 1, gauge: 2, histogram: 3, summary: 5 };

interface Entry {
  time: bigint;
  isStale: boolean;
  value: number | ExponentialHistogramPoint;
  exemplar?: SampleExemplar;
}

interface TimeSeries {
  labels: Labels;
  entries: Entry[];
}

/** Requests of at most `maxBytes`, but for a series that is larger by itself. */
export function encodeRemoteWrite(
  families: Family[],
  { maxBytes, withMetadata }: { maxBytes: number; withMetadata: boolean },
  rejections: Rejections,
): Uint8Array[] {
  // Encoded fields of a message can be joined in any grouping.
  const field = <T>(tag: Tag<'delimited'>, write: (writer: WireWriter, message: T) => void, message: T): Uint8Array =>
    WireWriter.encode((writer) => writer.message(tag, write, message), undefined);
  const series = timeSeriesOf(families, rejections).map((each) => field(WRITE_REQUEST.timeSeries, writeSeries, each));
  const described =
    withMetadata && series.length > 0 ? new Map(families.map((each) => [each.name, each])).values() : [];
  return pack(
    [...series, ...[...described].map((family) => field(WRITE_REQUEST.metadata, writeMetadata, family))],
    maxBytes,
  );
}

function timeSeriesOf(families: Family[], rejections: Rejections): TimeSeries[] {
  const all = new Map<string, TimeSeries>();
  const add = (name: string, own: Labels, entry: Entry): void => {
    const labels = new Map(own).set('__name__', name);
    const key = labelsKey(labels);
    const series = all.get(key) ?? { labels, entries: [] };
    series.entries.push(entry);
    all.set(key, series);
  };
  for (const { name, series } of families) {
    for (const each of series) {
      const { point, labels } = each;
      const objection = objectionTo(each);
      const common = { time: point.time, isStale: (point.flags & FLAG_NO_RECORDED_VALUE) !== 0 };
      if (objection) rejections.add(`${quoted(name)} ${objection}`);
      else if ('scale' in point)
        add(name, labels, { ...common, value: point, exemplar: latestExemplar(point.exemplars) });
      else
        for (const { value, exemplar, ...line } of samplesOf(name, each))
          add(line.name, line.labels, { ...common, value, exemplar });
    }
  }
  return [...all.values()];
}

function objectionTo({ isDelta, point }: Series): string | undefined {
  if (isDelta) return 'has delta temporality, and remote write takes only cumulative metrics';
  return 'scale' in point && point.scale < SCALES.coarsest ? `has a scale below ${SCALES.coarsest}` : undefined;
}

function writeSeries(writer: WireWriter, { labels, entries }: TimeSeries): void {
  writer.messages(TIME_SERIES.labels, writeLabel, sortedLabels(labels));
  // Prometheus refuses a sample that is older than the one before, or another value for the same time.
  const byTime = new Map(entries.map((entry) => [entry.time / NANOS_PER_MS, entry]));
  for (const [ms, { value, isStale, exemplar }] of [...byTime].sort(([a], [b]) => Number(a - b))) {
    if (typeof value === 'number') writer.message(TIME_SERIES.samples, writeSample, { value, isStale, ms });
    else writer.message(TIME_SERIES.histograms, writeHistogram, { point: atScale(value, SCALES.finest), isStale, ms });
    if (exemplar)
      writer.message(TIME_SERIES.exemplars, writeExemplar, {
        ...exemplar,
        ms: exemplar.time ? exemplar.time / NANOS_PER_MS : ms,
      });
  }
}

function writeLabel(writer: WireWriter, [name, value]: [string, string]): void {
  writer.string(LABEL.name, name);
  writer.string(LABEL.value, value);
}

function writeSample(
  writer: WireWriter,
  { value, isStale, ms }: { value: number; isStale: boolean; ms: bigint },
): void {
  if (isStale) writer.fixed64(SAMPLE.value, STALE);
  else writer.double(SAMPLE.value, value);
  writer.int64(SAMPLE.timestamp, ms);
}

function writeExemplar(writer: WireWriter, { labels, value, ms }: SampleExemplar & { ms: bigint }): void {
  writer.messages(EXEMPLAR.labels, writeLabel, sortedLabels(labels));
  writer.double(EXEMPLAR.value, value);
  writer.int64(EXEMPLAR.timestamp, ms);
}

function writeHistogram(
  writer: WireWriter,
  { point, isStale, ms }: { point: ExponentialHistogramPoint; isStale: boolean; ms: bigint },
): void {
  writer.int64(HISTOGRAM.count, point.count, true);
  if (isStale) writer.fixed64(HISTOGRAM.sum, STALE);
  else writer.double(HISTOGRAM.sum, point.sum ?? 0);
  writer.sint32(HISTOGRAM.schema, point.scale);
  writer.double(HISTOGRAM.zeroThreshold, point.zeroThreshold);
  writer.int64(HISTOGRAM.zeroCount, point.zeroCount, true);
  writeBuckets(writer, HISTOGRAM.negativeSpans, HISTOGRAM.negativeDeltas, point.negative);
  writeBuckets(writer, HISTOGRAM.positiveSpans, HISTOGRAM.positiveDeltas, point.positive);
  writer.int64(HISTOGRAM.timestamp, ms);
}

/** One span, and each count as its difference from the one before. */
function writeBuckets(
  writer: WireWriter,
  spansTag: Tag<'delimited'>,
  deltasTag: Tag<'delimited'>,
  { offset, bucketCounts }: ExponentialBuckets,
): void {
  if (bucketCounts.length === 0) return;
  const writeSpan = (): void => {
    // Prometheus numbers a bucket by its upper bound, and OpenTelemetry by its lower.
    writer.sint32(BUCKET_SPAN.offset, offset + 1);
    writer.uint32(BUCKET_SPAN.length, bucketCounts.length);
  };
  writer.message(spansTag, writeSpan, undefined);
  const deltas = bucketCounts.map((count, index) => count - (bucketCounts[index - 1] ?? 0n));
  const zigzag = (delta: bigint): bigint => (delta << 1n) ^ (delta >> 63n);
  writer.packedUint64(deltasTag, deltas.map(zigzag));
}

function writeMetadata(writer: WireWriter, { type, name, help, unit }: Family): void {
  writer.uint32(METADATA.type, METADATA_TYPES[type]);
  writer.string(METADATA.name, name);
  writer.string(METADATA.help, help);
  writer.string(METADATA.unit, unit);
}

function pack(fields: Uint8Array[], maxBytes: number): Uint8Array[] {
  const requests: { fields: Uint8Array[]; size: number }[] = [];
  for (const field of fields) {
    const last = requests.at(-1);
    const request = last && last.size + field.length <= maxBytes ? last : { fields: [], size: 0 };
    if (request !== last) requests.push(request);
    request.fields.push(field);
    request.size += field.length;
  }
  return requests.map((request) => {
    const bytes = new Uint8Array(request.size);
    let at = 0;
    for (const field of request.fields) {
      bytes.set(field, at);
      at += field.length;
    }
    return bytes;
  });
}
