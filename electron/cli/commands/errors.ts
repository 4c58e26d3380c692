import type { Command } from 'commander';
import type { ErrorGroup } from '../../features/errors/contract';
import { timeCell } from '../output/cells';
import type { Column } from '../output/terminal';
import { addListCommand, printList, withSession } from './query-command';
import type { QueryFlags } from './query-command';

const LONGEST_MESSAGE = 200;

function errorText({ type, message }: ErrorGroup): string {
  const shown = message.length > LONGEST_MESSAGE ? `${message.slice(0, LONGEST_MESSAGE).toWellFormed()}…` : message;
  return [type, shown].filter(Boolean).join(': ');
}

function placeText({ frame, kind }: ErrorGroup): string {
  if (frame) return `${frame.name} ${frame.location.split(/[\\/]/).at(-1)}`.trim();
  return kind === 'failure' ? '(failed span)' : '';
}

const NEW_COLUMN: Column<ErrorGroup> = { title: 'NEW', text: ({ isNew }) => (isNew ? 'new' : '') };

const COLUMNS: Column<ErrorGroup>[] = [
  { title: 'COUNT', text: ({ count }) => String(count), isNumber: true },
  NEW_COLUMN,
  { title: 'LAST SEEN', text: ({ lastTime }) => timeCell(lastTime) },
  { title: 'SERVICES', text: ({ services }) => services.join(',') },
  { title: 'WHERE', text: placeText },
  { title: 'ERROR', text: errorText },
];

async function errors(q: string, flags: QueryFlags): Promise<void> {
  const answer = await withSession(flags, (api) => api.call('GET /api/errors', { params: { q, limit: flags.limit } }));
  const columns = COLUMNS.filter((column) => column !== NEW_COLUMN || answer.previousSession);
  await printList(flags, answer, { noun: 'errors', columns, rows: answer.groups });
  if (answer.isPartial) console.error('There are too many errors to count them all. These are the last to arrive.');
}

export function addErrorsCommand(program: Command): void {
  addListCommand(program, 'errors', 'group exceptions and failed spans, the commonest first').action(
    (query: string[], _options, command: Command) => errors(query.join(' '), command.optsWithGlobals()),
  );
}
