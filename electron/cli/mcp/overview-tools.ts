import { z } from 'zod';
import { CHANGE_WORDS } from '../../features/compare/analysis/operations';
import type { OperationComparison, OperationFigures } from '../../features/compare/contract';
import type { FindingExample, FindingView } from '../../features/findings/contract';
import type { Figures } from '../../features/services/contract';
import { sessionIdOf } from '../connection/connection';
import { describeCounts } from '../output/cells';
import { clip, durationText, lines, listing, numberText, row, ROW_BUDGET, timeText } from './answer';
import { defineTool, searchInput, searchParams } from './tool';

export const listSessions = defineTool({
  name: 'list_sessions',
  description: 'Lists sessions, newest first. A session is one stretch of capture, or an imported file.',
  input: z.object({}),
  async answer(api) {
    const { sessions } = await api.call('GET /api/sessions');
    const rows = sessions.map(({ id, name, isLive, createdAtMs, counts }) =>
      row(id, name && clip(name), isLive && 'live', timeText(createdAtMs), counts && describeCounts(counts)),
    );
    return listing({ noun: 'sessions', rows, advice: 'They are older.' });
  },
});

function trafficText({ count, errors, perSecond, p50Ns, p95Ns }: Figures): string {
  if (count === 0) return 'no calls';
  const latency = perSecond > 0 ? `p50 ${durationText(p50Ns)}, p95 ${durationText(p95Ns)}` : 'no usable times';
  return `${count} calls, ${errors} errors, ${latency}`;
}

export const listServices = defineTool({
  name: 'list_services',
  kind: 'spans',
  description:
    'Lists services, the databases, queues and hosts that they use, and who calls whom, with errors and latency.',
  input: searchInput,
  async answer(api, args) {
    const { nodes, edges, totalNodes } = await api.call('GET /api/services', { params: searchParams(args) });
    const nameOf = (id: string): string => clip(nodes.find((node) => node.id === id)?.name ?? id);
    const budget = ROW_BUDGET / 2;
    const nodeRows = nodes.map((node) => row(clip(node.name), node.type, trafficText(node), node.signals.join(' ')));
    const edgeRows = edges.map((edge) => row(`${nameOf(edge.from)} -> ${nameOf(edge.to)}`, trafficText(edge)));
    return lines(
      listing({ noun: 'services', rows: nodeRows, total: totalNodes, budget }),
      listing({ noun: 'call paths among these', rows: edgeRows, budget, advice: 'Narrow the query.' }),
    );
  },
});

function exampleText(example: FindingExample): string {
  if (example.signal === 'traces') return `span key=${example.key} in trace ${example.traceId}`;
  return example.signal === 'logs' ? `log key=${example.key}` : `metric ${clip(example.name)}`;
}

function findingText({ level, rule, title, detail, services, count, unit, why, fix, examples }: FindingView): string {
  return lines(
    row(level, rule, clip(title, 200), `${count} ${unit}(s)`, clip(services.join(', '))),
    detail && `  about: ${clip(detail, 300)}`,
    `  why: ${clip(why, 600)}`,
    `  fix: ${clip(fix, 800)}`,
    examples.length > 0 && `  such as: ${examples.slice(0, 2).map(exampleText).join('; ')}`,
  );
}

export const getFindings = defineTool({
  name: 'get_findings',
  description:
    'Lists problems in the telemetry, such as N+1 queries, broken propagation and leaked secrets, each with a fix.',
  input: searchInput,
  async answer(api, args) {
    const { findings, total, muted } = await api.call('GET /api/findings', { params: searchParams(args) });
    return lines(
      listing({ noun: 'findings', rows: findings.map(findingText), total }),
      muted.length > 0 && `Left out: ${muted.length} that the user has muted.`,
    );
  },
});

function sideText(figures: OperationFigures | undefined): string {
  if (!figures) return 'absent';
  const { count, traces, errors, p50Ns, p95Ns } = figures;
  const calls = `${count} calls in ${traces} traces (${numberText(count / traces)} each)`;
  return `${calls}, ${errors} errors, p50 ${durationText(p50Ns)}, p95 ${durationText(p95Ns)}`;
}

function operationText({ service, name, changes, hasTooFew, before, after }: OperationComparison): string {
  const verdict =
    changes.map((change) => CHANGE_WORDS[change]).join(', ') || (hasTooFew ? 'too few to tell' : 'no change');
  return row(`${clip(service)}: ${clip(name)}`, verdict, `before: ${sideText(before)}`, `after: ${sideText(after)}`);
}

export const compareSessions = defineTool({
  name: 'compare_sessions',
  description: 'Tells whether a code change helped: compares two sessions by operation, changes first.',
  input: searchInput.omit({ session: true, lastSeconds: true }).extend({
    before: z.string().describe('The id or name of the earlier session.'),
    after: z
      .string()
      .optional()
      .describe('The id or name of the later one. Default: the live one, or else the newest with data.'),
  }),
  async answer(api, args) {
    const params = {
      ...searchParams(args),
      before: await sessionIdOf(api, args.before),
      after: args.after && (await sessionIdOf(api, args.after)),
    };
    const { before, after, counts, ...found } = await api.call('GET /api/compare/sessions', { params });
    const patterns = found.newLogPatterns.map(({ level, count, pattern }) =>
      row(level, `${count} times`, clip(pattern, 200)),
    );
    return lines(
      `Before: ${before.sessionId}, ${before.traces} traces. After: ${after.sessionId}, ${after.traces} traces.`,
      `${counts.changed} operations changed, ${counts.unchanged} did not, and ${counts.tooFew} are too rare to tell.`,
      listing({
        noun: 'operations',
        rows: found.operations.map(operationText),
        total: found.total,
        budget: ROW_BUDGET * 0.7,
      }),
      listing({
        noun: 'new log patterns',
        rows: patterns,
        total: found.totalNewLogPatterns,
        budget: ROW_BUDGET * 0.25,
      }),
      ...found.caveats.map((caveat) => clip(caveat, 300)),
    );
  },
});
