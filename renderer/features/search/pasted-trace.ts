import { useEffect } from 'react';
import { traceReferenceIn, type TraceReference } from '../../../electron/features/search/analysis/trace-reference';
import { searchTerm } from '../../../electron/store/search/syntax/terms';
import { call } from '../../api/client';
import { currentParams, goTo, setParams } from '../../state/location';
import { attempt } from '../../ui/overlays/Toast';
import { openTrace } from '../common/values/ValueMenu';

async function open(text: string, { traceId, spanId }: TraceReference): Promise<void> {
  const q = searchTerm('trace_id', '=', traceId);
  const { total } = await call('GET /api/traces', { params: { session: currentParams().session, q, limit: 1 } });
  if (total > 0) return openTrace(traceId, spanId);
  // Bare hex may as well be a span id or a hash. A header's trace may be on its way, and the search will show it.
  if (/^(0x)?[0-9a-f]+$/i.test(text)) setParams({ q: text });
  else goTo('traces', { q });
}

/** Opens the trace that an id or a propagation header names. False if the text is neither. */
export function openNamedTrace(text: string): boolean {
  const reference = traceReferenceIn(text);
  if (reference) attempt(open(text.trim(), reference));
  return reference !== undefined;
}

/** Outside a field, pasting has no other use. */
export function usePasteAnywhere(): void {
  useEffect(() => {
    function onPaste({ target, clipboardData }: ClipboardEvent): void {
      const isInField = target instanceof Element && target.closest('input, textarea, [contenteditable]');
      if (!isInField) openNamedTrace(clipboardData?.getData('text') ?? '');
    }
    addEventListener('paste', onPaste);
    return () => removeEventListener('paste', onPaste);
  }, []);
}
