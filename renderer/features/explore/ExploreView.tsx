import '../logs/logs.css';
import './explore.css';
import type { ReactNode } from 'react';
import { NO_RECORD } from '../../state/key-lists';
import { setParams, useParam } from '../../state/location';
import { Split } from '../../ui/layout/Split';
import { useShortcut } from '../../ui/shortcuts';
import { leaveLinesAround, LinesAround } from '../logs/LinesAround';
import { LogPane } from '../logs/LogPane';
import { TracePane } from '../traces/trace/TracePane';
import { Groups } from './Groups';
import { subjectOf, useQuestion } from './question';
import { closeGroup, Records } from './Records';
import { useIsListing } from './Toolbar';

const closeRecord = (): void => setParams(NO_RECORD);

export default function ExploreView(): ReactNode {
  const question = useQuestion();
  const [group, trace, log, around] = [useParam('group'), useParam('trace'), useParam('log'), useParam('around')];
  const close = around ? leaveLinesAround : trace || log ? closeRecord : closeGroup;
  useShortcut('Escape', 'Close the record, then the group', close);
  const results = useIsListing() ? (
    <Records key={subjectOf(question)} grouping={question} />
  ) : (
    <Split
      id="explore-group"
      detailPercent={38}
      stackBelow={Infinity}
      main={<Groups question={question} />}
      detail={group && <Records grouping={question} group={group} />}
    />
  );
  return (
    <Split
      id="explore"
      stackBelow={1000}
      main={around ? <LinesAround logKey={around} /> : <div className="explore">{results}</div>}
      detail={log ? <LogPane logKey={log} onClose={closeRecord} /> : trace && <TracePane traceId={trace} />}
    />
  );
}
