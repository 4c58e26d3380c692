import type { Command } from 'commander';
import type { SessionView } from '../../features/sessions/contract';
import { withConnection } from '../connection/connection';
import { timeCell } from '../output/cells';
import type { Column } from '../output/terminal';
import { printList } from './query-command';
import type { QueryFlags } from './query-command';

const columns: Column<SessionView>[] = [
  { title: 'STARTED', text: (session) => timeCell(session.createdAtMs) },
  { title: 'ID', text: (session) => session.id },
  { title: 'KIND', text: (session) => (session.isLive ? 'live' : session.origin) },
  { title: 'SPANS', text: (session) => String(session.counts?.spans ?? '?'), isNumber: true },
  { title: 'LOGS', text: (session) => String(session.counts?.logs ?? '?'), isNumber: true },
  { title: 'POINTS', text: (session) => String(session.counts?.metricPoints ?? '?'), isNumber: true },
  { title: 'NAME', text: (session) => session.name ?? '' },
];

async function list(flags: QueryFlags): Promise<void> {
  const { sessions } = await withConnection(flags, (api) => api.call('GET /api/sessions'));
  const answer = { sessions, total: sessions.length };
  await printList(flags, answer, { noun: 'sessions', columns, rows: sessions });
}

export function addSessionsCommand(program: Command): void {
  program
    .command('sessions')
    .description('list sessions, newest first')
    .option('--json', "print the API's answer")
    .action((_options, command: Command) => list(command.optsWithGlobals()));
}
