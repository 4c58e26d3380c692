import type { Command } from 'commander';
import { CHANGE_WORDS } from '../../features/compare/analysis/operations';
import type {
  ComparedSpan,
  ComparedSpanRow,
  ListingParams,
  OperationComparison,
  OperationFigures,
} from '../../features/compare/contract';
import type { LogPatternRow } from '../../features/logs/contract';
import { sessionIdOf, withConnection } from '../connection/connection';
import type { Connection } from '../connection/connection';
import { durationCell } from '../output/cells';
import { print } from '../output/terminal';
import type { Column } from '../output/terminal';
import { parseLimit, pointToPreviousSession, printList } from './query-command';
import type { QueryFlags } from './query-command';

const TRACE = /^(?:(?<session>.+):)?(?<id>[0-9a-f]{32})$/is;
const DEEPEST_INDENT = 20;

interface CompareFlags extends QueryFlags {
  changes?: boolean;
  query?: string;
}

const spanCell = (span?: ComparedSpan): string =>
  span ? `${span.status === 'error' ? 'error ' : ''}${durationCell(span.durationNs)}` : '-';

const spanColumns: Column<ComparedSpanRow>[] = [
  { title: 'CHANGE', text: ({ change }) => change ?? '' },
  { title: 'BEFORE', text: ({ before }) => spanCell(before), isNumber: true },
  { title: 'AFTER', text: ({ after }) => spanCell(after), isNumber: true },
  { title: 'SERVICE', text: ({ before, after }) => (after ?? before)?.service ?? '' },
  {
    title: 'NAME',
    text: ({ before, after, depth }) => '  '.repeat(Math.min(depth, DEEPEST_INDENT)) + ((after ?? before)?.name ?? ''),
  },
];

function bothSides(title: string, text: (figures: OperationFigures) => string): Column<OperationComparison> {
  return {
    title,
    isNumber: true,
    text: ({ before, after }) => [before, after].map((side) => (side ? text(side) : '-')).join(' → '),
  };
}

const operationColumns: Column<OperationComparison>[] = [
  {
    title: 'CHANGE',
    text: ({ changes, hasTooFew }) =>
      hasTooFew ? '(too few)' : changes.map((change) => CHANGE_WORDS[change]).join(', '),
  },
  bothSides('TRACES', ({ traces }) => String(traces)),
  bothSides('COUNT', ({ count }) => String(count)),
  bothSides('PER TRACE', ({ count, traces }) => (count / traces).toFixed(1)),
  bothSides('ERRORS', ({ errors, count }) => `${((errors / count) * 100).toFixed(1)}%`),
  bothSides('P50', ({ p50Ns }) => durationCell(p50Ns)),
  bothSides('P95', ({ p95Ns }) => durationCell(p95Ns)),
  { title: 'SERVICE', text: ({ service }) => service },
  { title: 'NAME', text: ({ name }) => name },
];

const patternColumns: Column<LogPatternRow>[] = [
  { title: 'COUNT', text: ({ count }) => String(count), isNumber: true },
  { title: 'LEVEL', text: ({ level }) => level },
  { title: 'SERVICES', text: ({ services }) => services.join(', ') },
  { title: 'NEW LOG PATTERN', text: ({ pattern }) => pattern },
];

const listing = ({ limit, changes }: CompareFlags): ListingParams => ({ limit, only: changes ? 'changes' : undefined });
const optionalSession = async (api: Connection, wanted?: string): Promise<string | undefined> =>
  wanted && sessionIdOf(api, wanted);

async function compareTraces(api: Connection, first: string, second: string, flags: CompareFlags): Promise<void> {
  const [before, after] = [first, second].map((text) => TRACE.exec(text)?.groups);
  if (!before?.id || !after?.id) throw new Error('A trace is compared with another trace: give two trace ids.');
  if (flags.query) throw new Error('--query narrows sessions, not traces.');
  const trace = [before, after].find(({ session }) => !session)?.id;
  if (trace) await pointToPreviousSession(api, { trace }, (id) => `name its traces as ${id}:TRACE_ID.`);
  const answer = await api.call('GET /api/compare/traces', {
    params: {
      ...listing(flags),
      before: before.id,
      after: after.id,
      beforeSession: await optionalSession(api, before.session),
      afterSession: await optionalSession(api, after.session),
    },
  });
  await printList(flags, answer, {
    noun: flags.changes ? 'changes' : 'spans',
    columns: spanColumns,
    rows: answer.rows,
  });
}

async function compareSessions(
  api: Connection,
  first: string,
  second: string | undefined,
  flags: CompareFlags,
): Promise<void> {
  const [before, after] = [await sessionIdOf(api, first), await optionalSession(api, second)];
  if (!after) await pointToPreviousSession(api, {}, (id) => `its id is ${id}.`);
  const answer = await api.call('GET /api/compare/sessions', {
    params: {
      ...listing(flags),
      before,
      after,
      q: flags.query,
    },
  });
  await printList(flags, answer, {
    noun: flags.changes ? 'changes' : 'operations',
    columns: operationColumns,
    rows: answer.operations,
  });
  if (flags.json) return;
  const { newLogPatterns: rows, totalNewLogPatterns: total, counts, caveats } = answer;
  if (total > 0) await print('\n');
  await printList(flags, { total }, { noun: 'new log patterns', columns: patternColumns, rows });
  console.error(
    `Operations: ${counts.changed} changed, ${counts.unchanged} with no clear change, ${counts.tooFew} in too few traces to tell.`,
  );
  if (answer.before.sessionId === answer.after.sessionId) console.error('Both sides are the same session.');
  for (const caveat of caveats) console.error(caveat);
}

export function addCompareCommand(program: Command): void {
  program
    .command('compare')
    .description('compare two sessions by operation, or two traces span by span')
    .argument('<before>', "a session's id or name, or a trace as TRACE_ID or SESSION:TRACE_ID")
    .argument('[after]', 'another of the same kind; default: the live session')
    .option('--changes', 'list only what changed')
    .option('-q, --query <search>', 'compare only the traces and logs that match')
    .option('--json', "print the API's answer")
    .option('-n, --limit <n>', 'at most this many rows', parseLimit)
    .action((before: string, after: string | undefined, _options, command: Command) => {
      const flags = command.optsWithGlobals<CompareFlags>();
      const hasTrace = TRACE.test(before) || TRACE.test(after ?? '');
      return withConnection(flags, (api) =>
        hasTrace ? compareTraces(api, before, after ?? '', flags) : compareSessions(api, before, after, flags),
      );
    });
}
