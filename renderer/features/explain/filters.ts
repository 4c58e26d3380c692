import type { UrlParams } from '../../../electron/features/common/route';
import type { Trait } from '../../../electron/features/explain/contract';
import { currentParams, setParams } from '../../state/location';
import { withTerm } from '../../state/search';

/**
 * A value may be on any span of a trace, where plain terms must all hold for one. Braces free it from the others.
 * Between them `nil` and a leading `span.` are TraceQL's, unless they are quoted.
 */
export function onAnySpan(term: string): string {
  if (term.startsWith('-')) return term;
  return `{${term.replace(/=nil$/, '="nil"').replace(/^(has:)?((?:span|instrumentation)\.[\w./@-]*)/, '$1"$2"')}}`;
}

export function filterTraces(term: string, alongside: UrlParams = {}): void {
  const { q = '' } = currentParams();
  setParams({ q: withTerm(q, q.trim() === '' ? term : onAnySpan(term)), ...alongside });
}

export const excludeTraces = ({ search }: Trait): void =>
  filterTraces(search.startsWith('-') ? search.slice(1) : `-${search}`);
