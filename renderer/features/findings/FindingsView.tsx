import './findings.css';
import { BellOff, CircleCheck, RefreshCw, Stethoscope } from 'lucide-react';
import type { ReactNode } from 'react';
import { LEVELS } from '../../../electron/features/findings/analysis/finding';
import type { FindingsResponse } from '../../../electron/features/findings/contract';
import { totalItems, useLive } from '../../state/live';
import { setParams, useParam } from '../../state/location';
import { useIsFiltered } from '../../state/search';
import { IconButton, Segmented } from '../../ui/controls/controls';
import { formatCount, plural } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { Split } from '../../ui/layout/Split';
import { EmptyState } from '../../ui/layout/states';
import { LevelIcon } from '../common/finding-parts';
import { Loaded } from '../common/query-states';
import { FindingList } from './FindingList';
import { FindingPane } from './FindingPane';
import { useFindings } from './queries';

function Summary({ findings, total }: FindingsResponse): ReactNode {
  const tallies = LEVELS.toReversed().map((level) => ({
    level,
    count: findings.filter((finding) => finding.level === level).length,
  }));
  return (
    <>
      <h2>{plural(total, 'finding')}</h2>
      {total > findings.length && <span className="faint">{formatCount(findings.length)} shown</span>}
      {tallies
        .filter(({ count }) => count > 0)
        .map(({ level, count }) => (
          <span key={level} className="finding-tally muted">
            <LevelIcon level={level} /> {count}
          </span>
        ))}
    </>
  );
}

function NoFindings({ isMutedList }: { isMutedList: boolean }): ReactNode {
  const isFiltered = useIsFiltered();
  const isLiveSession = useParam('session') === '';
  const isEmpty = useLive(({ status }) => status && totalItems(status.counts) === 0) && isLiveSession;
  if (isMutedList) {
    return (
      <EmptyState icon={BellOff} title="Nothing is muted here">
        A muted finding stays out of the list in every session.
      </EmptyState>
    );
  }
  return (
    <EmptyState icon={isEmpty ? Stethoscope : CircleCheck} title={isEmpty ? 'Nothing to check yet' : 'No findings'}>
      {isFiltered ? 'What this search finds' : 'Telemetry'} is checked for leaked secrets, broken traces, N+1 queries,
      runaway metrics and more, as it arrives.
    </EmptyState>
  );
}

interface FindingsProps {
  answer: FindingsResponse;
  /** Absent while the rules run. */
  onCheck?: () => void;
}

function Findings({ answer, onCheck }: FindingsProps): ReactNode {
  const isMutedList = useParam('list') === 'muted';
  const chosenId = useParam('finding');
  const rows = isMutedList ? answer.muted : answer.findings;
  const selected = rows.find(({ id }) => id === chosenId) ?? rows[0];
  const lists = [
    { value: 'open', label: 'Open' },
    { value: 'muted', label: answer.muted.length > 0 ? `Muted ${answer.muted.length}` : 'Muted' },
  ];
  const header = (
    <>
      <Summary {...answer} />
      <span className="spacer" />
      <Segmented
        label="List"
        options={lists}
        value={isMutedList ? 'muted' : 'open'}
        onChange={(list) => setParams({ list, finding: '' })}
      />
      <IconButton icon={RefreshCw} label="Check again" aria-busy={!onCheck} onClick={onCheck} />
    </>
  );
  const list = (
    <Pane label="Findings" header={header}>
      {selected ? <FindingList rows={rows} selectedId={selected.id} /> : <NoFindings isMutedList={isMutedList} />}
    </Pane>
  );
  const detail = selected && <FindingPane finding={selected} isMuted={isMutedList} />;
  return <Split id="findings" stackBelow={900} main={list} detail={detail} />;
}

export default function FindingsView(): ReactNode {
  const query = useFindings();
  const onCheck = query.isFetching ? undefined : () => void query.refetch();
  return <Loaded query={query}>{(answer) => <Findings answer={answer} onCheck={onCheck} />}</Loaded>;
}
