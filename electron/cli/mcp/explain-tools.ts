import { z } from 'zod';
import { callsText, sharesText } from '../../features/explain/analysis/wording';
import type { ExplainResponse, Trait } from '../../features/explain/contract';
import { clip, durationText, lines, listing, row, ROW_BUDGET } from './answer';
import { defineTool, searchInput, searchParams, sessionInput } from './tool';

const ALIKE_NAMED = 4;

function traitRow(trait: Trait & { alike?: Trait[] }): string {
  const alike = (trait.alike ?? []).slice(0, ALIKE_NAMED).map(({ search }) => clip(search, 60));
  return row(clip(trait.search, 200), sharesText(trait), alike.length > 0 && `alike: ${alike.join(', ')}`);
}

const part = (noun: string, rows: string[]): string | false =>
  rows.length > 0 && listing({ noun, rows, budget: ROW_BUDGET / 2, advice: 'They are the weakest.' });

function explanation({
  summary,
  differences,
  operations,
}: Pick<ExplainResponse, 'summary' | 'differences' | 'operations'>): string {
  const times = operations.map(({ service, name, extraNs, selectedCalls, restCalls }) =>
    row(
      `${clip(service)}: ${clip(name)}`,
      `+${durationText(extraNs)} a trace`,
      `${callsText(selectedCalls)} calls against ${callsText(restCalls)}`,
    ),
  );
  return lines(summary, part('differences', differences.map(traitRow)), part('operations with extra time', times));
}

export const explainSelection = defineTool({
  name: 'explain',
  description:
    'Ranks the attribute values that set a selection apart from the rest of the query, each with its share of both, and says where slow traces lose their time. Give selection, slow or both.',
  input: searchInput.extend({
    signal: z.enum(['traces', 'logs']).default('traces'),
    selection: z.string().optional().describe('A search, such as status=error.'),
    slow: z.boolean().optional().describe('Selects the slowest tenth of the traces.'),
  }),
  async answer(api, { signal, selection, slow, ...args }) {
    const params = { ...searchParams(args), signal, selection, slow: slow ? ('true' as const) : undefined };
    return explanation(await api.call('GET /api/explain', { params }));
  },
});

export const explainTrace = defineTool({
  name: 'explain_trace',
  kind: 'spans',
  description: 'Says why a trace is slower than others with the same root operation.',
  input: sessionInput.extend({ traceId: z.string() }),
  async answer(api, { traceId }) {
    const answer = await api.call('GET /api/traces/{traceId}/explain', { params: { traceId } });
    return lines(explanation(answer), part('unusual values', answer.unusual.map(traitRow)));
  },
});
