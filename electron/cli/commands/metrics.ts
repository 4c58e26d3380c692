import type { Command } from 'commander';
import type { MetricRow } from '../../features/metrics/contract';
import { timeCell } from '../output/cells';
import type { Column } from '../output/terminal';
import { addListCommand, printList, withSession } from './query-command';
import type { QueryFlags } from './query-command';

const columns: Column<MetricRow>[] = [
  { title: 'LAST POINT', text: (metric) => timeCell(metric.lastTime) },
  { title: 'SERVICE', text: (metric) => metric.service },
  { title: 'KIND', text: (metric) => metric.kind },
  { title: 'UNIT', text: (metric) => metric.unit },
  { title: 'SERIES', text: (metric) => String(metric.seriesCount), isNumber: true },
  { title: 'POINTS', text: (metric) => String(metric.pointCount), isNumber: true },
  { title: 'NAME', text: (metric) => metric.name },
];

async function metrics(q: string, flags: QueryFlags): Promise<void> {
  const params = { q, limit: flags.limit };
  const answer = await withSession(flags, (api) => api.call('GET /api/metrics', { params }), {
    kind: 'metricPoints',
  });
  await printList(flags, answer, { noun: 'metrics', columns, rows: answer.metrics });
}

export function addMetricsCommand(program: Command): void {
  addListCommand(program, 'metrics', 'list metrics, by service and name').action(
    (query: string[], _options, command: Command) => metrics(query.join(' '), command.optsWithGlobals()),
  );
}
