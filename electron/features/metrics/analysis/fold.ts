/** Charts are folded a series at a time, so that memory depends on the steps and the longest series alone. */
import type { Point } from '../../../otlp/model';
import type { Timeline } from './timeline';
import type { Cells } from './track';

export interface Frame {
  timeline: Timeline;
  /** Points before this time, in nanoseconds, are only a baseline for those after them. */
  from: bigint;
  /** A gauge's writers combine as its series do. Those of any other kind add up. */
  isGauge?: boolean;
}

/** Takes the points of one writer, oldest first. */
export interface WriterFold {
  add(point: Point): void;
  /** `hasFallenSilent`: its process has reported since, without this series. */
  end(hasFallenSilent?: boolean): void;
}

/** Takes the writers of one series, one after the other. */
export interface SeriesFold {
  writer(): WriterFold;
  end(): void;
}

/** Takes the series of one group, one after the other. */
export interface GroupFold {
  series(isDelta: boolean): SeriesFold;
  /** Lines by the name of their statistic, such as `p99`; '' where there is only one. */
  lines(): Map<string, Cells>;
}
