import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { logLine } from '../../features/logs/analysis/log-line';
import type { LogRow, LogTailResponse } from '../../features/logs/contract';
import type { Connection } from '../connection/connection';
import { timeCell } from '../output/cells';
import { interruption, jsonLine, print, printable } from '../output/terminal';
import type { Column } from '../output/terminal';
import { addListCommand, printList, printSearchHints, withSession } from './query-command';
import type { QueryFlags } from './query-command';

const FOLLOW_BACKLOG = 10;
const FOLLOW_PAGE = 1000;
const FOLLOW_REST_MS = 200;

type LogsFlags = QueryFlags & { follow?: boolean };

const columns: Column<LogRow>[] = [
  { title: 'TIME', text: (log) => timeCell(log.time) },
  { title: 'LEVEL', text: (log) => (log.level === 'unset' ? '-' : log.level.toUpperCase()).padEnd(5) },
  { title: 'SERVICE', text: (log) => log.service },
  { title: 'BODY', text: (log) => logLine({ ...log, body: log.body + (log.isBodyCut ? '…' : '') }) },
];

const textLine = (log: LogRow): string => `${printable(columns.map((column) => column.text(log)).join('  '))}\n`;

/** JSON is for programs, which get the text exactly. */
const codesFor = (flags: LogsFlags): 'keep' | 'drop' => (flags.json ? 'keep' : 'drop');

async function withWholeBody(api: Connection, log: LogRow): Promise<LogRow> {
  if (!log.isBodyCut) return log;
  const [whole] = (await api.call('GET /api/log-tail', { params: { after: log.key - 1, limit: 1, codes: 'keep' } }))
    .logs;
  return whole ? { ...log, ...whole } : log;
}

async function list(api: Connection, q: string, flags: LogsFlags): Promise<void> {
  const answer = await api.call('GET /api/logs', { params: { q, limit: flags.limit, codes: codesFor(flags) } });
  if (flags.json) for (const [index, log] of answer.logs.entries()) answer.logs[index] = await withWholeBody(api, log);
  await printList(flags, answer, { noun: 'logs', columns, rows: answer.logs });
  if (answer.total === 0) await printSearchHints(api, flags, 'logs', q);
}

async function isLiveSession(api: Connection): Promise<boolean> {
  return (await api.call('GET /api/status')).sessionId === (await api.defaultSession());
}

async function follow(api: Connection, q: string, flags: LogsFlags): Promise<void> {
  if (!api.isAppRunning) throw new Error(`--follow needs a running Spanlight, and none runs on ${flags.dataDir}.`);
  if (flags.session && !(await isLiveSession(api))) {
    throw new Error(`--follow needs the live session, and ${JSON.stringify(flags.session)} is a past one.`);
  }
  const interrupted = interruption();
  const tail = (params: { after?: number; limit: number }): Promise<LogTailResponse> =>
    api.call('GET /api/log-tail', { params: { q, codes: codesFor(flags), ...params } });
  let answer = await tail({ limit: flags.limit ?? FOLLOW_BACKLOG });
  for (let after = 0; !interrupted.aborted;) {
    const { logs, sessionId } = answer;
    await print(logs.map(flags.json ? jsonLine : textLine).join(''));
    after = logs.at(-1)?.key ?? after;
    if (logs.length < FOLLOW_PAGE) await sleep(FOLLOW_REST_MS);
    const next = { after, limit: FOLLOW_PAGE };
    // A request fails when the session is cleared under it, and the second one then finds the new session.
    answer = await tail(next).catch(() => tail(next));
    if (answer.sessionId !== sessionId) answer = await tail({ after: (after = 0), limit: FOLLOW_PAGE });
  }
}

export function addLogsCommand(program: Command): void {
  addListCommand(program, 'logs', 'list log records, newest first')
    .option('-f, --follow', 'print records as they arrive; with --json, one object a line')
    .action((query: string[], _options, command: Command) => {
      const flags = command.optsWithGlobals<LogsFlags>();
      return withSession(flags, (api) => (flags.follow ? follow : list)(api, query.join(' '), flags), { kind: 'logs' });
    });
}
