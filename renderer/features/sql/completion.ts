import type { Completion, CompletionContext, CompletionResult, CompletionSource } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import { columnsOf, VIEW_NAMES, type ViewName } from '../../../electron/features/sql/analysis/views';
import { BUILT_IN_FIELDS } from '../../../electron/store/search/syntax/terms';
import { call } from '../../api/client';
import { currentParams } from '../../state/location';

const SIGNAL_OF = { spans: 'traces', logs: 'logs', metric_points: 'metrics' } as const;

/** The search's completion offers these too, which are no attributes. */
const BUILT_IN = new Set<string>(BUILT_IN_FIELDS);

const FUNCTIONS =
  `any_value arg_max arg_min avg coalesce contains count count_if date_trunc json_extract_string lag len lower
  map_entries map_keys max median min now quantile_cont regexp_extract regexp_matches round row_number starts_with
  string_agg sum time_bucket try_cast unnest`.split(/\s+/);

/** `MAP`, `STRUCT[]`: the whole type is too long for a list. */
export const shortType = (type: string): string => type.replace(/\(.*\)/, '').toLowerCase();

/** Those that the query names, or all while it names none. */
function viewsIn({ state }: CompletionContext): ViewName[] {
  const words = new Set(state.doc.toString().toLowerCase().split(/\W+/));
  const named = VIEW_NAMES.filter((view) => words.has(view));
  return named.length > 0 ? named : VIEW_NAMES;
}

function names(context: CompletionContext): CompletionResult | null {
  const word = context.matchBefore(/\w*/);
  if (!word || (word.text === '' && !context.explicit && !context.matchBefore(/\w\./))) return null;
  if (/String|Comment/.test(syntaxTree(context.state).resolveInner(context.pos, -1).name)) return null;
  const views = VIEW_NAMES.map((label): Completion => ({ label, detail: 'view', boost: 2 }));
  if (context.matchBefore(/\b(from|join|describe|summarize)\s+\w*/i)) return { from: word.from, options: views };
  const columns = [...new Map(viewsIn(context).flatMap(columnsOf))].map(([label, [type]]): Completion => ({
    label,
    detail: shortType(type),
    boost: 1,
  }));
  const functions = FUNCTIONS.map((label): Completion => ({ label, detail: 'function' }));
  return { from: word.from, options: [...columns, ...functions], validFor: /^\w*$/ };
}

/** After `attributes['`, the keys that the session has. */
async function attributeKeys(context: CompletionContext): Promise<CompletionResult | null> {
  const typed = context.matchBefore(/attributes\['[^'\n]*/i);
  if (!typed) return null;
  const text = typed.text.slice("attributes['".length);
  const { session } = currentParams();
  const lists = await Promise.all(
    viewsIn(context).map((view) =>
      call('GET /api/search/keys', { params: { session, signal: SIGNAL_OF[view], text } }).then(
        ({ completions }) => completions,
        () => [],
      ),
    ),
  );
  const closing = context.state.sliceDoc(context.pos, context.pos + 1) === "'" ? '' : "']";
  const keys = [...new Set(lists.flat())].filter((key) => !BUILT_IN.has(key));
  return {
    from: context.pos - text.length,
    options: keys.map((label) => ({ label, apply: label.replaceAll("'", "''") + closing })),
  };
}

export const COMPLETION_SOURCES: CompletionSource[] = [names, attributeKeys];
