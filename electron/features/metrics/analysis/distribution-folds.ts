/** Measures that merge the observations of a group's series, and only then take a statistic. */
import { changesOf, OBSERVATIONS } from './changes';
import { addDistribution, meanOf, quantilesOf, type Distribution } from './distribution';
import type { Frame, GroupFold, SeriesFold, WriterFold } from './fold';
import { quantileName } from './number-folds';
import { Track, type Cell, type Cells } from './track';

/** The observations of each step. */
export class StepDistributions {
  readonly steps = new Map<number, Distribution>();

  constructor(
    private readonly frame: Frame,
    private readonly onReport?: (step: number, observed: Distribution) => void,
  ) {}

  series(isDelta: boolean): SeriesFold {
    return { writer: () => this.writer(isDelta), end: () => undefined };
  }

  private writer(isDelta: boolean): WriterFold {
    const changeAt = changesOf(OBSERVATIONS, isDelta);
    let [min, max] = [Infinity, -Infinity];
    return {
      add: (point) => {
        const change = changeAt(point);
        if (change === undefined || change.amount.count === 0) return;
        // A cumulative point knows only the extremes since its start. Deltas get the same, so that both forms agree.
        [min, max] = [Math.min(min, change.amount.min), Math.max(max, change.amount.max)];
        const observed = cappedBySum(isDelta ? { ...change.amount, min, max } : change.amount);
        if (point.time < this.frame.from) return;
        this.frame.timeline.spread(change.start, change.end, (step, share) => {
          this.steps.set(step, addDistribution(this.steps.get(step), observed, share));
          this.onReport?.(step, observed);
        });
      },
      end: () => undefined,
    };
  }
}

/** Where none is negative, no observation exceeds their sum. This matters when the bounds are far too wide. */
function cappedBySum(observed: Distribution): Distribution {
  const { min, max, sum } = observed;
  return min >= 0 && sum >= min && sum < max ? { ...observed, max: sum } : observed;
}

function foldStatistics(frame: Frame, names: string[], statistics: (of: Distribution) => number[]): GroupFold {
  const reports = names.map(() => new Track());
  const keepPeaks = (step: number, observed: Distribution): void =>
    statistics(observed).forEach((value, index) => reports[index]?.add(step, value));
  const merged = new StepDistributions(frame, frame.timeline.isDownsampled ? keepPeaks : undefined);
  return {
    series: (isDelta) => merged.series(isDelta),
    lines() {
      const lines = names.map((name): [string, Cells] => [name, new Map<number, Cell>()]);
      for (const [step, distribution] of merged.steps) {
        statistics(distribution).forEach((value, index) => {
          if (!Number.isFinite(value)) return;
          const { low, high } = reports[index]?.cells.get(step) ?? { low: value, high: value };
          lines[index]?.[1].set(step, { value, low: Math.min(low, value), high: Math.max(high, value) });
        });
      }
      return new Map(lines);
    },
  };
}

export function foldPercentiles(frame: Frame, quantiles: number[]): GroupFold {
  return foldStatistics(frame, quantiles.map(quantileName), (observed) => quantilesOf(observed, quantiles));
}

export function foldMean(frame: Frame): GroupFold {
  return foldStatistics(frame, [''], (observed) => [meanOf(observed)]);
}
