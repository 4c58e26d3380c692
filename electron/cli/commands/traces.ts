import type { Command } from 'commander';
import type { TraceSummary } from '../../features/traces/contract';
import type { Connection } from '../connection/connection';
import { durationCell, timeCell } from '../output/cells';
import type { Column } from '../output/terminal';
import { addListCommand, printList, printSearchHints, withSession } from './query-command';
import type { QueryFlags } from './query-command';

const nameText = ({ rootName, errorCount, hasLoggedException }: TraceSummary): string =>
  errorCount === 0 && hasLoggedException ? `${rootName}  (logged an exception)` : rootName;

const columns: Column<TraceSummary>[] = [
  { title: 'TIME', text: (trace) => timeCell(trace.startTime) },
  { title: 'TRACE ID', text: (trace) => trace.traceId },
  { title: 'DURATION', text: (trace) => durationCell(trace.durationNs), isNumber: true },
  { title: 'SPANS', text: (trace) => String(trace.spanCount), isNumber: true },
  { title: 'ERRORS', text: (trace) => String(trace.errorCount), isNumber: true },
  { title: 'SERVICE', text: (trace) => trace.rootService },
  { title: 'NAME', text: nameText },
];

async function list(api: Connection, q: string, flags: QueryFlags): Promise<void> {
  const answer = await api.call('GET /api/traces', { params: { q, limit: flags.limit } });
  await printList(flags, answer, { noun: 'traces', columns, rows: answer.traces });
  if (answer.total === 0) await printSearchHints(api, flags, 'traces', q);
}

const traces = (q: string, flags: QueryFlags): Promise<void> =>
  withSession(flags, (api) => list(api, q, flags), { kind: 'spans' });

export function addTracesCommand(program: Command): void {
  addListCommand(program, 'traces', 'list traces, newest first').action((query: string[], _options, command: Command) =>
    traces(query.join(' '), command.optsWithGlobals()),
  );
}
