import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import type { Signal } from '../../otlp/model';
import { shellWord } from '../../shared/shell-word';
import { withConnection } from '../connection/connection';
import type { Connection, ConnectionFlags } from '../connection/connection';
import { previousSessionHint } from '../connection/previous-session';
import type { Wanted } from '../connection/previous-session';
import { searchHintLines } from '../connection/search-hints';
import { jsonLine, print, printable, table } from '../output/terminal';
import type { Column } from '../output/terminal';

export interface QueryFlags extends ConnectionFlags {
  json?: boolean;
  limit?: number;
}

export function parseLimit(text: string): number {
  if (/^\d{1,6}$/.test(text) && Number(text) >= 1 && Number(text) <= 100_000) return Number(text);
  throw new InvalidArgumentError('It is a whole number from 1 to 100000.');
}

/** Says which session is read when that is not obvious, and where the data is when the live session has none. */
export function withSession<Result>(
  flags: QueryFlags,
  use: (api: Connection) => Promise<Result>,
  { access, ...wanted }: Wanted & { access?: 'read' | 'write' } = {},
): Promise<Result> {
  async function announceAndUse(api: Connection): Promise<Result> {
    if (!api.isAppRunning && !flags.session && !flags.json) await nameDefaultSession(api);
    if (!flags.session) await pointToPreviousSession(api, wanted, (id) => `add --session ${id} to read it.`);
    return use(api);
  }
  return withConnection(flags, announceAndUse, access);
}

export async function pointToPreviousSession(...request: Parameters<typeof previousSessionHint>): Promise<void> {
  const hint = await previousSessionHint(...request);
  if (hint) console.error(printable(hint));
}

async function nameDefaultSession(api: Connection): Promise<void> {
  const sessionId = await api.defaultSession();
  const { sessions } = await api.call('GET /api/sessions');
  const name = sessions.find(({ id }) => id === sessionId)?.name;
  console.error(printable(`Spanlight is not running. Reading the session ${name ?? sessionId}.`));
}

/** A command that reads a session through a search. */
export function addSearchCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .showHelpAfterError(`See spanlight ${name} --help. Put -- before a search that starts with -.`)
    .argument('[query...]', 'a search, such as "service=cart status=error"; put -- before one that starts with -')
    .option(
      '--session <id or name>',
      'default: the live session, or the newest with data while the app is not running',
    );
}

export function addListCommand(program: Command, name: string, description: string): Command {
  return addSearchCommand(program, name, description)
    .option('--json', "print the API's answer")
    .option('-n, --limit <n>', 'at most this many rows', parseLimit);
}

/** Remarks go to standard error, so that standard output holds only the table. */
export async function printList<Row>(
  { json }: QueryFlags,
  answer: { total: number },
  { noun, columns, rows }: { noun: string; columns: Column<Row>[]; rows: Row[] },
): Promise<void> {
  if (json) return print(jsonLine(answer));
  if (rows.length === 0) return console.error(`No ${noun} found.`);
  await print(table(columns, rows));
  if (answer.total > rows.length) console.error(`${rows.length} of ${answer.total} ${noun}. --limit shows more.`);
}

/** After a list with no rows. */
export async function printSearchHints(api: Connection, flags: QueryFlags, signal: Signal, q: string): Promise<void> {
  if (flags.json) return;
  const hints = await searchHintLines(api, signal, { q }, (offer) => {
    const session = offer.session?.id ?? flags.session;
    const words = [
      offer.signal,
      ...(session ? ['--session', session] : []),
      ...(offer.q.startsWith('-') ? ['--'] : []),
      offer.q,
    ];
    return `spanlight ${words.map(shellWord).join(' ')}`;
  });
  for (const line of hints) console.error(printable(line));
}
