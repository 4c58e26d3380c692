import type { UrlParams } from '../../../electron/features/common/route';
import type { Trait } from '../../../electron/features/explain/contract';
import { currentParams, setParams } from '../../state/location';
import { withTerm } from '../../state/search';

/** The value may be on any span of a trace, where plain terms must all hold for one. Braces free it from the others. */
export function filterTraces(term: string, alongside: UrlParams = {}): void {
  const { q = '' } = currentParams();
  const needsBraces = q.trim() !== '' && !term.startsWith('-');
  setParams({ q: withTerm(q, needsBraces ? `{${term}}` : term), ...alongside });
}

export const excludeTraces = ({ search }: Trait): void =>
  filterTraces(search.startsWith('-') ? search.slice(1) : `-${search}`);
