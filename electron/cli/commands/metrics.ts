import type { Command } from 'commander';
import type { MetricRow } from '../../features/metrics/contract';
import type { Connection } from '../connection/connection';
import { timeCell } from '../output/cells';
import type { Column } from '../output/terminal';
import { addListCommand, printList, printSearchHints, withSession } from './query-command';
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

async function list(api: Connection, q: string, flags: QueryFlags): Promise<void> {
  const answer = await api.call('GET /api/metrics', { params: { q, limit: flags.limit } });
  await printList(flags, answer, { noun: 'metrics', columns, rows: answer.metrics });
  if (answer.total === 0) await printSearchHints(api, flags, 'metrics', q);
}

const metrics = (q: string, flags: QueryFlags): Promise<void> =>
  withSession(flags, (api) => list(api, q, flags), { kind: 'metricPoints' });

export function addMetricsCommand(program: Command): void {
  addListCommand(program, 'metrics', 'list metrics, by service and name').action(
    (query: string[], _options, command: Command) => metrics(query.join(' '), command.optsWithGlobals()),
  );
}
