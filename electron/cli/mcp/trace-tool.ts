import { z } from 'zod';
import type { FoldedRow as Row } from '../../features/traces/analysis/folding';
import type { Conversation } from '../../features/conversation/contract';
import { conversationText, NO_MODEL_CALLS } from '../trace/conversation-text';
import { hasFailed, LEGEND, traceText } from '../trace/trace-text';
import type { TraceText } from '../trace/trace-text';
import { clip, durationText, lines, listing, ROW_BUDGET } from './answer';
import { defineTool, sessionInput } from './tool';

const DEEPEST_INDENT = 12;
/** Failed spans come first up to this number, so that a flood of them leaves room for the critical path. */
const FIRST_FAILURES = 20;
const FINDINGS_LISTED = 5;

function mostTellingFirst({ rows, criticalNs }: TraceText): Row[] {
  const length = ({ repeats, members }: Row): number => repeats?.totalNs ?? members[0].span?.durationNs ?? 0;
  const ranked = rows.toSorted((a, b) => (criticalNs(b) ?? -1) - (criticalNs(a) ?? -1) || length(b) - length(a));
  return [...ranked.filter(hasFailed).slice(0, FIRST_FAILURES), ...ranked];
}

/** Takes rows until the limit or the budget is reached, each with its nearest ancestors, which give it its place. */
function chooseRows(ranked: Row[], limit: number, textOf: (row: Row) => string): Row[] {
  const chosen = new Set<Row>();
  let size = 0;
  for (const wanted of ranked) {
    let next: Row | undefined = wanted;
    for (let steps = 0; next && !chosen.has(next) && steps <= DEEPEST_INDENT; steps++, next = next.parent) {
      size += textOf(next).length + 1;
      if (size > ROW_BUDGET || chosen.size === limit) return [...chosen];
      chosen.add(next);
    }
  }
  return [...chosen];
}

/** A text may take this much even where that leaves rows out. */
const SHORTEST_TEXT = 200;

/** Long texts are cut until all the rows fit, so that the last answer is not lost to a long prompt. */
function conversationAnswer(conversation: Conversation): string {
  if (conversation.calls.length === 0) return NO_MODEL_CALLS;
  for (let longest = ROW_BUDGET; ; longest = Math.floor(longest / 2)) {
    const { heading, rows } = conversationText(conversation, (text) => clip(text, longest));
    if (rows.join('\n').length >= ROW_BUDGET && longest / 2 >= SHORTEST_TEXT) continue;
    return lines(heading, listing({ noun: 'rows', rows, advice: '`spanlight trace ID --conversation` prints all.' }));
  }
}

export const getTrace = defineTool({
  name: 'get_trace',
  description:
    'Gives a trace as a tree of what each span did, with its findings and its critical path: the work that decided how long it took.',
  input: sessionInput.extend({
    traceId: z.string().regex(/^[0-9a-fA-F]{1,32}$/, 'expected 32 hex digits'),
    limit: z.int().min(1).max(250).default(80).describe('The most rows to show.'),
    unfold: z.boolean().default(false).describe('Gives repeats and trivial wrappers, which are folded, a row each.'),
    conversation: z.boolean().default(false).describe('Gives its model calls, with messages and tokens, instead.'),
  }),
  async answer(api, { traceId, limit, unfold, conversation }) {
    if (conversation) {
      return conversationAnswer(await api.call('GET /api/traces/{traceId}/conversation', { params: { traceId } }));
    }
    const trace = await api.call('GET /api/traces/{traceId}', { params: { traceId } });
    const { findings } = await api.call('GET /api/traces/{traceId}/findings', { params: { traceId } });
    const { records } = await api.call('GET /api/traces/{traceId}/conversation/size', { params: { traceId } });
    const layout = { unfold, deepestIndent: DEEPEST_INDENT };
    const text = traceText(trace, findings.slice(0, FINDINGS_LISTED), {
      ...layout,
      reference: ({ key }) => `key=${key}`,
    });
    const { rows, textOf, criticalNs } = text;
    const shown = new Set(chooseRows(mostTellingFirst(text), limit, textOf));
    const leftOut = rows.filter((each) => !shown.has(each));
    const leftOutNs = leftOut.reduce((sum, each) => sum + (criticalNs(each) ?? 0), 0);
    const advice = `They hold ${leftOut.filter(hasFailed).length} errors and ${durationText(leftOutNs)} of the critical path.`;
    return lines(
      text.heading,
      ...text.findings,
      findings.length > FINDINGS_LISTED && `Left out: ${findings.length - FINDINGS_LISTED} more findings.`,
      records > 0 && 'It has spans about models: conversation gives the messages and tokens.',
      LEGEND,
      text.folded && `${text.folded} unfold shows every span.`,
      listing({ noun: 'rows', rows: rows.filter((each) => shown.has(each)).map(textOf), total: rows.length, advice }),
    );
  },
});
