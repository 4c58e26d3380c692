import { text } from 'node:stream/consumers';
import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import { resultRows } from '../../features/promql/analysis/result-rows';
import { parsePromDuration, parsePromTime } from '../../features/promql/analysis/syntax/times';
import { timeCell } from '../output/cells';
import { interruption, jsonLine, print, table, warn } from '../output/terminal';
import type { Column } from '../output/terminal';
import { parseLimit, withSession } from './query-command';
import type { QueryFlags } from './query-command';

const DEFAULT_STEPS = 30;

interface PromqlFlags extends QueryFlags {
  time?: number;
  range?: boolean;
  start?: number;
  end?: number;
  step?: number;
}

interface Sample {
  series: string;
  timeMs: number;
  text: string;
}

const columns: Column<Sample>[] = [
  { title: 'TIME', text: ({ timeMs }) => timeCell(timeMs) },
  { title: 'VALUE', text: (sample) => sample.text, isNumber: true },
  { title: 'SERIES', text: ({ series }) => series },
];

function time(given: string): number {
  const ago = /[a-z]$/.test(given) ? parsePromDuration(given) : undefined;
  const parsed = given === 'now' ? Date.now() : ago === undefined ? parsePromTime(given) : Date.now() - ago;
  if (parsed !== undefined && parsed >= 0) return parsed;
  throw new InvalidArgumentError('It is now, a time ago such as 15m, RFC 3339, or seconds since the epoch.');
}

function duration(given: string): number {
  const parsed = parsePromDuration(given);
  if (parsed !== undefined && parsed > 0) return parsed;
  throw new InvalidArgumentError('It is a duration such as 15s or 1m.');
}

const nanos = (millis?: number): string | undefined => (millis === undefined ? undefined : `${millis}000000`);

async function run(words: string[], flags: PromqlFlags): Promise<void> {
  const given = words.join(' ');
  const { start, end, step, limit } = flags;
  const isRange = [flags.range, start, end, step].some((flag) => flag !== undefined);
  const params = {
    query: given === '-' ? await text(process.stdin) : given,
    from: nanos(start),
    to: nanos(flags.time ?? end),
    steps: isRange ? DEFAULT_STEPS : undefined,
    stepMs: step,
    limit,
  };
  const signal = interruption();
  const answer = await withSession(flags, (api) => api.call('GET /api/promql', { params, signal }), {
    kind: 'metricPoints',
  }).catch((error) => {
    throw signal.aborted ? new Error('The query was cancelled.') : error;
  });
  if (flags.json) return print(jsonLine(answer));
  const rows = resultRows(answer.data);
  if (rows.length === 0) console.error(`No series ${isRange ? 'up to' : 'at'} ${timeCell(answer.endMs)}.`);
  else
    await print(
      table(
        columns,
        rows.flatMap(({ series, samples }) => samples.map((sample) => ({ series, ...sample }))),
      ),
    );
  if (answer.total > rows.length) console.error(`${rows.length} of ${answer.total} series. --limit shows more.`);
  for (const note of answer.notes) warn(note);
}

export function addPromqlCommand(program: Command): void {
  program
    .command('promql')
    .description("evaluate PromQL over a session's metrics, at one time or over a range")
    .argument('<query...>', 'such as "sum by (job) (rate(orders_total[5m]))"; - reads it from standard input')
    .option('--session <id or name>', 'default: the live session, or the newest with data while the app is not running')
    .addOption(
      new Option(
        '--time <time>',
        "now, a time ago such as 15m, RFC 3339 or epoch seconds (default: the session's last point)",
      )
        .argParser(time)
        .conflicts(['range', 'start', 'end', 'step']),
    )
    .option('--range', 'evaluate over a range, as --start, --end and --step also do')
    .option('--start <time>', "default: the session's first point", time)
    .option('--end <time>', "default: now with --start, or else the session's last point", time)
    .option('--step <duration>', `default: what gives about ${DEFAULT_STEPS} steps`, duration)
    .option('--json', "print the API's answer")
    .option('-n, --limit <n>', 'at most this many series (default: 1000)', parseLimit)
    .action((words: string[], _options, command: Command) => run(words, command.optsWithGlobals()));
}
