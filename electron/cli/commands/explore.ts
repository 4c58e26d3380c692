import { Option } from 'commander';
import type { Command } from 'commander';
import { figureOf, figuresFor, isDuration, valueLabel, valueOf } from '../../features/explore/analysis/figures';
import { unknownKeysRemark } from '../../features/explore/analysis/remarks';
import type { Group, GroupSort, RecordRow } from '../../features/explore/contract';
import { FIGURES, PRESETS } from '../../store/settings/schemas/names';
import type { PresetName } from '../../store/settings/schemas/names';
import type { Connection } from '../connection/connection';
import { durationCell, timeCell } from '../output/cells';
import { jsonLine, print, printable, table } from '../output/terminal';
import type { Column } from '../output/terminal';
import { addListCommand, printList, withSession } from './query-command';
import type { QueryFlags } from './query-command';

const DEFAULT_GROUPS = 100;

interface SharedFlags extends QueryFlags {
  signal?: 'traces' | 'logs';
  csv?: boolean;
}

type GroupFlags = SharedFlags & { signal: 'traces' | 'logs'; by?: string[]; preset?: PresetName; sort?: GroupSort };
type RecordFlags = SharedFlags & { sort?: 'time' | 'duration'; column?: string[] };

function read<Result>(flags: SharedFlags, use: (api: Connection) => Promise<Result>): Promise<Result> {
  return withSession(flags, use, { kind: flags.signal === 'logs' ? 'logs' : 'spans' });
}

/** The engine has removed terminal codes, and a terminal must not obey the control characters that are left. */
async function printCsv(download: Promise<AsyncIterable<Uint8Array>>): Promise<void> {
  const decoder = new TextDecoder();
  for await (const chunk of await download) {
    await print(process.stdout.isTTY ? decoder.decode(chunk, { stream: true }).replace(/[^\r\n]+/g, printable) : chunk);
  }
}

const NEVER = new AbortController().signal;

function figureColumn(name: GroupSort): Column<Group> {
  function text(group: Group): string {
    const value = figureOf(group, name);
    if (value === null) return '-';
    if (isDuration(name)) return durationCell(value);
    return name === 'rate' || name === 'calls' ? value.toFixed(2) : String(value);
  }
  return {
    title: name === 'calls' ? 'CALLS/REQ' : name === 'rate' ? 'PER SEC' : name.toUpperCase(),
    text,
    isNumber: true,
  };
}

async function aggregate(q: string, flags: GroupFlags): Promise<void> {
  const { signal, by, preset, sort, limit } = flags;
  const params = { q, signal, by, preset, sort, limit };
  if (flags.csv)
    return read(flags, (api) => printCsv(api.download('GET /api/aggregate/csv', { params, signal: NEVER })));
  const answer = await read(flags, (api) =>
    api.call('GET /api/aggregate', { params: { ...params, limit: limit ?? DEFAULT_GROUPS } }),
  );
  if (flags.json) return print(jsonLine(answer));
  const { keys, groups, leftOut } = answer;
  const noun = signal === 'logs' ? 'logs' : 'spans';
  if (groups.length === 0) return console.error(`No ${noun} found.`);
  const values = keys.map((key) => ({
    title: printable(key),
    text: (group: Group) => valueLabel(valueOf(group, key)),
  }));
  // Values come last, where a long statement is not cut.
  await print(table([...figuresFor(flags).map(figureColumn), ...values], groups));
  const unknown = unknownKeysRemark(answer, signal);
  if (unknown) console.error(printable(unknown));
  if (leftOut.groups > 0) {
    console.error(
      `Left out: ${leftOut.groups} of ${answer.totalGroups} groups, with ${leftOut.count} ${noun}. --limit shows more.`,
    );
  }
}

async function spans(q: string, flags: RecordFlags): Promise<void> {
  const { sort, column = [], limit } = flags;
  const params = { q, sort, column, limit };
  if (flags.csv) return read(flags, (api) => printCsv(api.download('GET /api/records/csv', { params, signal: NEVER })));
  const answer = await read(flags, (api) => api.call('GET /api/records', { params }));
  const columns: Column<RecordRow>[] = [
    { title: 'TIME', text: (span) => timeCell(span.time) },
    { title: 'TRACE ID', text: (span) => span.traceId },
    {
      title: 'DURATION',
      text: ({ durationNs }) => (durationNs === null ? '-' : durationCell(durationNs)),
      isNumber: true,
    },
    { title: 'FAILED', text: (span) => (span.isError ? 'yes' : 'no') },
    { title: 'SERVICE', text: (span) => span.service },
    { title: 'NAME', text: (span) => span.name },
    ...column.map((key, index) => ({
      title: printable(key),
      text: (span: RecordRow) => valueLabel(span.columns[index] ?? null),
    })),
  ];
  await printList(flags, answer, { noun: 'spans', columns, rows: answer.records });
}

const collect = (key: string, earlier: string[] = []): string[] => [...earlier, key];
const csvOption = (): Option => new Option('--csv', 'print CSV, of all rows unless --limit is given').conflicts('json');

export function addExploreCommands(program: Command): void {
  addListCommand(program, 'aggregate', 'group spans or logs, with counts, rates, errors and percentiles')
    .option('--by <key>', 'group by this attribute or built-in field; repeat it for more', collect)
    .addOption(new Option('--signal <signal>', 'what to group').choices(['traces', 'logs']).default('traces'))
    .addOption(new Option('--preset <name>', 'group spans of one kind').choices(PRESETS))
    .addOption(
      new Option('--sort <figure>', 'the highest first; default: total with a preset, else count').choices([
        ...FIGURES,
        'calls',
      ]),
    )
    .addOption(csvOption())
    .action((query: string[], _options, command: Command) => aggregate(query.join(' '), command.optsWithGlobals()));

  addListCommand(program, 'spans', 'list spans, newest first')
    .option('--column <key>', 'show this attribute or built-in field; repeat it for more', collect)
    .addOption(new Option('--sort <by>', 'the highest first').choices(['time', 'duration']))
    .addOption(csvOption())
    .action((query: string[], _options, command: Command) => spans(query.join(' '), command.optsWithGlobals()));
}
