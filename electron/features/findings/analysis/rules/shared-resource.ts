import type { Point } from '../../../../otlp/model';
import { groupBy } from '../../../../shared/group-by';
import { countConcurrent, writersOf } from '../../../metrics/analysis/writers';
import type { Rule } from '../finding';

/** Some points of a series, oldest first, around a time at which their intervals overlap. */
export interface OverlappingSeries {
  service: string;
  hasInstanceId: boolean;
  isDelta: boolean;
  points: Point[];
  key: number;
}

const SET_ID =
  'Give each process its own `service.instance.id`: add `service.instance.id=` and a unique value to `OTEL_RESOURCE_ATTRIBUTES`, or set it to a random UUID where the SDK starts.';
const VARY_ID =
  'They have the same `service.instance.id`. Give each process its own, such as a random UUID made in the process itself.';

export const sharedResource: Rule<{ overlaps: OverlappingSeries[] }> = {
  id: 'shared-resource',
  level: 'warning',
  find({ overlaps }) {
    const shared = overlaps
      .map((series) => ({ ...series, writers: countConcurrent(writersOf(series.points, series.isDelta)) }))
      .filter(({ writers }) => writers > 1);
    return [...groupBy(shared, ({ service }) => service)].map(([service, series]) => ({
      subject: [service],
      title: `Several processes of ${service} report as one resource`,
      services: [service],
      count: Math.max(...series.map(({ writers }) => writers)),
      unit: 'writer',
      why: 'A series must have one writer. Spanlight tells these apart by their start times, but a backend may take them for one counter that keeps restarting, and show wrong rates or drop points.',
      fix: `${series.every(({ hasInstanceId }) => hasInstanceId) ? VARY_ID : SET_ID} Where workers are forked, start the SDK after the fork.`,
      examples: series.map(({ key }) => ({ key })),
    }));
  },
};
