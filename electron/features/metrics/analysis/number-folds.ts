/** Measures that give each series one number a step, which the group then adds up or averages. */
import type { Point } from '../../../otlp/model';
import type { Aggregate } from '../../../store/settings/schemas/names';
import { changesOf, COUNTS, isRecorded, numberOf, type Change } from './changes';
import type { Frame, GroupFold, SeriesFold, WriterFold } from './fold';
import { Latest } from './latest';
import { toMillis, USUAL_INTERVAL, type Timeline } from './timeline';
import { Track, TrackGroup, type Cells, type Lifetime } from './track';

type Done = (cells: Cells, lifetime: Lifetime) => void;

/** Keeps the latest value to the chart's end while the writer is not yet due. Returns until when the writer lasts. */
function holdWhilePending({ timeline, from }: Frame, track: Track, latest: Latest): number {
  if (!latest.isPending(timeline)) return latest.time;
  track.hold(latest.time < toMillis(from) ? -1 : timeline.stepOf(latest.time), timeline.length, latest.value);
  return Infinity;
}

/** Draws a value that lasts until the next report. `levelOf` answers NaN for a gap. */
function levelWriter(frame: Frame, levelOf: (point: Point) => number, done: Done): WriterFold {
  const { timeline, from } = frame;
  const track = new Track();
  const latest = new Latest();
  let lastStep = -1;
  let born: number | undefined;
  return {
    add(point) {
      const [time, level] = [toMillis(point.time), levelOf(point)];
      born ??= time;
      if (point.time >= from) {
        const step = timeline.stepOf(time);
        if (!latest.hasStoppedBefore(point)) track.hold(lastStep, step, latest.value);
        track.add(step, level);
        lastStep = step;
      }
      latest.set(point, level);
    },
    end: () => done(track.cells, [born ?? Infinity, holdWhilePending(frame, track, latest)]),
  };
}

function rateWriter(frame: Frame, isDelta: boolean, done: Done): WriterFold {
  const { timeline, from } = frame;
  const track = new Track();
  const latest = new Latest(isDelta);
  const changeAt = changesOf(COUNTS, isDelta);
  const beginnings = new Map<number, number>();
  let born: number | undefined;
  return {
    add(point) {
      const change = changeAt(point);
      const rate = change === undefined ? NaN : Number(change.amount) / change.seconds;
      born ??= change?.start;
      if (change !== undefined && point.time >= from) {
        // A delta series says nothing while nothing happens, where its cumulative twin shows a rate of zero.
        // The moment between one report and the start of the next interval is no such silence.
        const idle = (change.start - latest.time) / 1000;
        if (isDelta && idle > change.seconds / 10 && change.start > toMillis(from)) {
          timeline.spread(latest.time, change.start, (step, share) => track.add(step, 0, idle * share));
        }
        timeline.spread(change.start, change.end, (step, share) => {
          const opens = step === 0 ? isFirstInterval(change, timeline) : change.start !== latest.time;
          if (opens && !track.cells.has(step)) beginnings.set(step, change.start);
          track.add(step, rate, change.seconds * share);
        });
      }
      latest.set(point, rate);
    },
    end(hasFallenSilent) {
      const gone = hasFallenSilent ? latest.time : holdWhilePending(frame, track, latest);
      if (!timeline.isDownsampled) setCovers(track.cells, beginnings, timeline);
      done(track.cells, [born ?? Infinity, gone]);
    },
  };
}

/** The first step has no edge before it. It is as long as the reports that end in it, unless they tell a long history. */
function isFirstInterval({ start, end }: Change<unknown>, timeline: Timeline): boolean {
  return timeline.stepOf(end) === 0 && end - start <= USUAL_INTERVAL * 1.5;
}

function setCovers(cells: Cells, beginnings: Map<number, number>, { edges }: Timeline): void {
  for (const [step, cell] of cells) {
    const begin = Math.max(beginnings.get(step) ?? -Infinity, edges[step - 1] ?? -Infinity);
    if (begin > -Infinity) cell.covers = (edges[step] ?? begin) - begin;
  }
}

/** Adds the series to the group: as the sum of its writers, or for a gauge, each writer as a series of its own. */
function seriesIn(group: TrackGroup, { timeline, isGauge }: Frame, writer: (done: Done) => WriterFold): SeriesFold {
  const writers: Parameters<Done>[] = [];
  return {
    writer: () => writer((...track) => writers.push(track)),
    end() {
      if (isGauge || writers.length === 1) return writers.forEach((track) => group.add(...track));
      const sum = new TrackGroup('sum', timeline);
      for (const track of writers) sum.add(...track);
      group.add(sum.cells(), sum.lifetime);
    },
  };
}

function combining(
  { timeline }: Frame,
  aggregate: Aggregate,
  series: (group: TrackGroup, isDelta: boolean) => SeriesFold,
): GroupFold {
  const group = new TrackGroup(aggregate, timeline);
  return { series: (isDelta) => series(group, isDelta), lines: () => new Map([['', group.cells()]]) };
}

/** A gauge as it is; an up-down counter as the sum of its changes. */
export function foldValue(frame: Frame, aggregate: Aggregate): GroupFold {
  const valueOf = (point: Point): number => Number(numberOf(point));
  return combining(frame, aggregate, (group, isDelta) => {
    if (!isDelta) return seriesIn(group, frame, (done) => levelWriter(frame, valueOf, done));
    const changes: Point[] = [];
    return {
      writer: () => ({ add: (point) => void changes.push(point), end: () => undefined }),
      end: () => group.add(sumOfChanges(frame, changes)),
    };
  });
}

/** Whoever wrote them, changes add up, and their sum lasts until the next change. */
function sumOfChanges({ timeline, from }: Frame, changes: Point[]): Cells {
  const track = new Track();
  const sorted = changes.sort((a, b) => Number(a.time - b.time));
  let [sum, level, lastStep] = [0, NaN, -1];
  sorted.forEach((point, index) => {
    const step = point.time < from ? -1 : timeline.stepOf(toMillis(point.time));
    const change = numberOf(point);
    track.hold(lastStep, step, level);
    level = change === undefined ? NaN : (sum += Number(change));
    lastStep = step;
    const next = sorted[index + 1];
    const isSettled =
      !next || (timeline.isDownsampled ? next.time > point.time : timeline.stepOf(toMillis(next.time)) > step);
    if (step >= 0 && isSettled) track.add(step, level);
  });
  track.hold(lastStep, timeline.length, level);
  return track.cells;
}

export function foldRate(frame: Frame, aggregate: Aggregate): GroupFold {
  return combining(frame, aggregate, (group, isDelta) =>
    seriesIn(group, frame, (done) => rateWriter(frame, isDelta, done)),
  );
}

const MAX_QUANTILES = 12;

/** A summary's quantiles as reported. They can't be merged, so a group is one writer of one series. */
export function foldQuantiles(frame: Frame): GroupFold {
  const lines = new Map<string, Cells>();
  const folds = new Map<number, WriterFold>();
  const foldOf = (quantile: number): WriterFold =>
    levelWriter(
      frame,
      (point) => reportedQuantiles(point).find((entry) => entry.quantile === quantile)?.value ?? NaN,
      (cells) => lines.set(quantileName(quantile), cells),
    );
  const writer: WriterFold = {
    add(point) {
      for (const { quantile } of reportedQuantiles(point)) {
        if (!folds.has(quantile) && folds.size < MAX_QUANTILES) folds.set(quantile, foldOf(quantile));
      }
      for (const fold of folds.values()) fold.add(point);
    },
    end() {
      for (const [, fold] of [...folds].sort(([a], [b]) => a - b)) fold.end();
    },
  };
  return { series: () => ({ writer: () => writer, end: () => undefined }), lines: () => lines };
}

function reportedQuantiles(point: Point): { quantile: number; value: number }[] {
  return 'quantiles' in point && isRecorded(point) ? point.quantiles : [];
}

export function quantileName(quantile: number): string {
  if (quantile === 0) return 'min';
  return quantile === 1 ? 'max' : `p${Number((quantile * 100).toPrecision(10))}`;
}
