/** Measures that add up all that a series has reported, and so keep what a process counted after it has gone. */
import type { Point } from '../../../otlp/model';
import type { Aggregate } from '../../../store/settings/schemas/names';
import { changesOf, COUNTS, SUMS } from './changes';
import type { Frame, GroupFold, WriterFold } from './fold';
import { Latest } from './latest';
import { toMillis } from './timeline';
import { TrackGroup, type Cells } from './track';

/** Makes a function to call with each point of one writer: what the point adds, or NaN for a gap. */
type Increases = (isDelta: boolean) => (point: Point) => number;

/** What one series added in each step, and before the first. */
class RunningTotal {
  private readonly added = new Map<number, number>();

  /** `drawn` gains the steps in which the series was there to be drawn. */
  constructor(
    private readonly frame: Frame,
    private readonly drawn: Set<number>,
  ) {}

  writer(isDelta: boolean, increaseAt: (point: Point) => number): WriterFold {
    const { timeline, from } = this.frame;
    const latest = new Latest();
    let lastStep = -1;
    const drawUntil = (end: number): void => {
      if (Number.isNaN(latest.value)) return;
      for (let step = lastStep + 1; step < end; step++) this.drawn.add(step);
    };
    return {
      add: (point) => {
        const [time, increase] = [toMillis(point.time), increaseAt(point)];
        const step = point.time < from ? -1 : timeline.stepOf(time);
        drawUntil(step);
        if (!Number.isNaN(increase)) {
          this.added.set(step, (this.added.get(step) ?? 0) + increase);
          this.drawn.add(step);
        }
        lastStep = step;
        latest.set(point, increase);
      },
      // A delta series says nothing while nothing changes.
      end: () => void ((isDelta || latest.isPending(timeline)) && drawUntil(timeline.length)),
    };
  }

  /** The total at the end of each step. */
  cells(): Cells {
    const cells: Cells = new Map();
    let total = this.added.get(-1);
    for (let step = 0; step < this.frame.timeline.length; step++) {
      const added = this.added.get(step);
      if (added !== undefined) total = (total ?? 0) + added;
      if (total !== undefined) cells.set(step, { value: total, low: total, high: total });
    }
    return cells;
  }
}

/** A line ends with the last of its series. */
function foldRunning(frame: Frame, aggregate: Aggregate, increases: Increases): GroupFold {
  const group = new TrackGroup(aggregate, frame.timeline);
  const drawn = new Set<number>();
  return {
    series(isDelta) {
      const total = new RunningTotal(frame, drawn);
      return { writer: () => total.writer(isDelta, increases(isDelta)), end: () => group.add(total.cells()) };
    },
    lines: () => new Map([['', new Map([...group.cells()].filter(([step]) => drawn.has(step)))]]),
  };
}

/** A counter, or a count of observations, that goes on rising through restarts. */
export function foldTotal(frame: Frame, aggregate: Aggregate): GroupFold {
  return foldRunning(frame, aggregate, (isDelta) => {
    const changeAt = changesOf(COUNTS, isDelta);
    return (point) => Number(changeAt(point)?.amount);
  });
}

/** The sum of all observations, through restarts too. */
export function foldSum(frame: Frame, aggregate: Aggregate): GroupFold {
  return foldRunning(frame, aggregate, (isDelta) => {
    const changeAt = changesOf(SUMS, isDelta);
    return (point) => changeAt(point)?.amount.sum ?? NaN;
  });
}
