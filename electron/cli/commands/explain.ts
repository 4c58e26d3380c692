import { Option } from 'commander';
import type { Command } from 'commander';
import { callsText, percentText } from '../../features/explain/analysis/wording';
import type { ExplainResponse, ExtraTime, TraceExplanation, Trait } from '../../features/explain/contract';
import type { Connection } from '../connection/connection';
import { durationCell } from '../output/cells';
import { jsonLine, print, table } from '../output/terminal';
import type { Column } from '../output/terminal';
import { addListCommand, withSession } from './query-command';
import type { QueryFlags } from './query-command';

interface ExplainFlags extends QueryFlags {
  selection?: string;
  failed?: boolean;
  slow?: boolean;
  logs?: boolean;
  trace?: string;
}

const traitColumns = (title: string): Column<Trait & { alike?: Trait[] }>[] => [
  { title, text: ({ search }) => search },
  { title: 'SELECTED', isNumber: true, text: ({ selectedShare }) => percentText(selectedShare) },
  { title: 'REST', isNumber: true, text: ({ restShare }) => percentText(restShare) },
  { title: 'ALIKE', text: ({ alike = [] }) => alike.map(({ key }) => key).join(' ') || '-' },
];

const operationColumns: Column<ExtraTime>[] = [
  { title: 'EXTRA TIME', isNumber: true, text: ({ extraNs }) => durationCell(extraNs) },
  { title: 'CALLS', isNumber: true, text: ({ selectedCalls }) => callsText(selectedCalls) },
  { title: 'USUAL CALLS', isNumber: true, text: ({ restCalls }) => callsText(restCalls) },
  { title: 'SERVICE', text: ({ service }) => service },
  { title: 'OPERATION', text: ({ name }) => name },
];

function ask(api: Connection, q: string, flags: ExplainFlags): Promise<ExplainResponse | TraceExplanation> {
  if (flags.trace !== undefined)
    return api.call('GET /api/traces/{traceId}/explain', { params: { traceId: flags.trace } });
  const failed = flags.logs ? 'severity>=error' : 'status=error';
  const selection = flags.failed ? failed : flags.selection;
  const slow = flags.slow ? 'true' : undefined;
  const signal = flags.logs ? 'logs' : 'traces';
  return api.call('GET /api/explain', { params: { q, signal, selection, slow, limit: flags.limit } });
}

async function explain(q: string, flags: ExplainFlags): Promise<void> {
  const { selection, failed, slow, trace, logs } = flags;
  if (!selection && !failed && !slow && trace === undefined) {
    throw new Error('Say what to explain: --slow, --failed, --selection SEARCH or --trace ID.');
  }
  if (trace !== undefined && q !== '')
    throw new Error('--trace compares with all traces of its kind, and takes no search.');
  const answer = await withSession(flags, (api) => ask(api, q, flags), { kind: logs ? 'logs' : 'spans', trace });
  if (flags.json) return print(jsonLine(answer));
  const unusual = 'unusual' in answer ? answer.unusual : [];
  const parts = [
    `${answer.summary}\n`,
    answer.differences.length > 0 && table(traitColumns('DIFFERENCE'), answer.differences),
    unusual.length > 0 && table(traitColumns('UNUSUAL').slice(0, -1), unusual),
    answer.operations.length > 0 && table(operationColumns, answer.operations),
  ];
  await print(parts.filter(Boolean).join('\n'));
}

export function addExplainCommand(program: Command): void {
  addListCommand(program, 'explain', 'say what sets slow, failed or selected traces apart from the rest of a search')
    .option('--slow', 'select the slowest tenth of the traces')
    .addOption(new Option('--failed', 'select failed traces, or logs of level error and above').conflicts('selection'))
    .option('--selection <search>', 'select what this search finds')
    .option('--logs', 'compare log records, not traces')
    .addOption(
      new Option('--trace <id>', 'say why this trace is slower than others of its kind').conflicts([
        'slow',
        'failed',
        'selection',
        'logs',
      ]),
    )
    .action((query: string[], _options, command: Command) => explain(query.join(' '), command.optsWithGlobals()));
}
