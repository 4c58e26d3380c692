/** When two spans count as repeats of each other. */
import type { SpanRow } from '../contract';
import type { RowSummary } from './span-summary';

const LITERAL = /'(?:[^']|'')*'|\b[0-9a-f]{8}[0-9a-f-]{8,}\b|(?<![\w$])\d+(?:\.\d+)?\b/gi;
const VALUE_LIST = /\(\s*\?(?:\s*,\s*\?)+\s*\)/g;
/** A segment of a path with a digit is an id, unless it is a version. */
const ID_SEGMENT = /(?<!\/)\/(?!v\d+(?:[/?]|$))(?=[^/?\s]*\d)[^/?\s]+/g;

const urlTemplate = (text: string): string => text.replace(/=[^&\s]*/g, '=?').replace(ID_SEGMENT, '/{id}');

/** A span's name or action without the values that change from call to call. */
export function withoutValues(text: string, kind: RowSummary['kind'] | undefined): string {
  if (kind === 'Database') return text.replace(LITERAL, '?').replace(VALUE_LIST, '(?)');
  return kind === 'HTTP' ? urlTemplate(text) : text;
}

/** Equal for spans that did the same thing. A status tells calls apart, and a count of rows or tokens does not. */
export function likenessOf({ service, kind, name, summary }: SpanRow): string {
  const status = summary?.kind === 'HTTP' || summary?.kind === 'RPC' ? summary.outcome : '';
  const texts = [name, summary?.action ?? ''].map((text) => withoutValues(text, summary?.kind));
  return JSON.stringify([service, kind, status, texts]);
}

/** What the summaries of repeats have in common. */
export function sharedSummary(spans: readonly SpanRow[]): RowSummary | undefined {
  const first = spans[0]?.summary;
  if (!first) return undefined;
  const agree = (field: keyof RowSummary): boolean => spans.every(({ summary }) => summary?.[field] === first[field]);
  return {
    kind: first.kind,
    action: agree('action') ? first.action : withoutValues(first.action, first.kind),
    outcome: agree('outcome') ? first.outcome : undefined,
  };
}
