import { text } from 'node:stream/consumers';
import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import { isNumberType, sqlValueText, truncationNote } from '../../features/sql/analysis/cells';
import { DEFAULT_ROWS, DEFAULT_SECONDS, MOST_SECONDS } from '../../features/sql/analysis/limits';
import { VIEW_NAMES } from '../../features/sql/analysis/views';
import type { SqlResponse, SqlValue } from '../../features/sql/contract';
import { interruption, jsonLine, print, printable, table, warn } from '../output/terminal';
import { parseLimit, withSession } from './query-command';
import type { QueryFlags } from './query-command';

function parseSeconds(given: string): number {
  if (Number(given) > 0 && Number(given) <= MOST_SECONDS) return Number(given);
  throw new InvalidArgumentError(`It is a number of seconds, up to ${MOST_SECONDS}.`);
}

function resultTable({ columns, types, rows }: SqlResponse): string {
  const shown = columns.map((name, index) => ({
    title: printable(name),
    text: (row: SqlValue[]) => sqlValueText(row[index] ?? null),
    isNumber: isNumberType(types[index]),
  }));
  return table(shown, rows);
}

async function run(words: string[], flags: QueryFlags & { timeout?: number }): Promise<void> {
  const given = words.join(' ');
  const sql = given === '-' ? await text(process.stdin) : given;
  const body = { sql, limit: flags.limit, timeoutSeconds: flags.timeout };
  const signal = interruption();
  const result = await withSession(flags, (api) => api.call('POST /api/sql', { body, signal })).catch((error) => {
    throw signal.aborted ? new Error('The query was cancelled.') : error;
  });
  await print(flags.json ? jsonLine(result) : resultTable(result));
  const note = truncationNote(result);
  if (note) warn(result.truncated === 'rows' ? `${note} --limit shows more.` : note);
  else if (result.rows.length === 0 && !flags.json) console.error('No rows.');
}

export function addSqlCommand(program: Command): void {
  program
    .command('sql')
    .description(`run one SQL query over a session's views: ${VIEW_NAMES.join(', ')}`)
    .argument('<query...>', 'such as "SELECT count(*) FROM spans" or "DESCRIBE logs"; - reads it from standard input')
    .option('--session <id or name>', 'default: the live session, or the newest with data while the app is not running')
    .option('--json', "print the API's answer, in which no value is cut short")
    .option('-n, --limit <n>', `at most this many rows (default: ${DEFAULT_ROWS})`, parseLimit)
    .option('--timeout <seconds>', `stop the query after this long (default: ${DEFAULT_SECONDS})`, parseSeconds)
    .action((words: string[], _options, command: Command) => run(words, command.optsWithGlobals()));
}
