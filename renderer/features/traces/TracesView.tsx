import './list/traces.css';
import type { ReactNode } from 'react';
import { setParams, useParam } from '../../state/location';
import { Split } from '../../ui/layout/Split';
import { useShortcut } from '../../ui/shortcuts';
import { TraceList } from './list/TraceList';
import { TracePane } from './trace/TracePane';
import { showTrace } from './trace-params';

export default function TracesView(): ReactNode {
  const traceId = useParam('trace');
  const spanId = useParam('span');
  useShortcut('Escape', 'Close the span, then the trace', () =>
    spanId ? setParams({ span: undefined }) : showTrace(undefined),
  );
  return (
    <Split
      id="traces"
      detailPercent={72}
      main={<TraceList selected={traceId} />}
      detail={traceId && <TracePane traceId={traceId} />}
    />
  );
}
