import './list/traces.css';
import type { ReactNode } from 'react';
import { setParams, useParam } from '../../state/location';
import { Split } from '../../ui/layout/Split';
import { useShortcut } from '../../ui/shortcuts';
import { ExplainPane } from '../explain/ExplainPane';
import { showExplanation, useSubject } from '../explain/subject';
import { TraceList } from './list/TraceList';
import { useFillsWindow } from './trace/TraceLayout';
import { TracePane } from './trace/TracePane';
import { showTrace } from './trace-params';

export default function TracesView(): ReactNode {
  const traceId = useParam('trace');
  const spanId = useParam('span');
  const isAskingWhy = useParam('why') !== '';
  const fillsWindow = useFillsWindow();
  const subject = useSubject();
  useShortcut('Escape', 'Close the span, then the trace', () => {
    if (!traceId) showExplanation(undefined);
    else if (spanId) setParams({ span: undefined });
    else if (isAskingWhy) setParams({ why: undefined });
    else if (fillsWindow) setParams({ full: undefined });
    else showTrace(undefined);
  });
  return (
    <Split
      id="traces"
      detailPercent={72}
      main={<TraceList selected={traceId} />}
      detail={traceId ? <TracePane traceId={traceId} /> : subject && <ExplainPane subject={subject} />}
    />
  );
}
