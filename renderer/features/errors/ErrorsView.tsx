import './errors.css';
import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ErrorsResponse } from '../../../electron/features/errors/contract';
import { useParam } from '../../state/location';
import { OVERVIEW, useSearchApi } from '../../state/queries';
import { useIsFiltered } from '../../state/search';
import { Badge } from '../../ui/controls/controls';
import { formatCount, plural } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { Split } from '../../ui/layout/Split';
import { Loaded, NoMatches, NoneYet } from '../common/query-states';
import { ErrorList } from './ErrorList';
import { ErrorPane } from './ErrorPane';

const MOST_GROUPS = 200;

function Summary({ groups, total, occurrences, isPartial }: ErrorsResponse): ReactNode {
  const newCount = groups.filter(({ isNew }) => isNew).length;
  if (total === 0) return <h2>Errors</h2>;
  return (
    <>
      <h2>{plural(total, 'error')}</h2>
      <span className="muted truncate">{plural(occurrences, 'occurrence')}</span>
      {total > groups.length && <span className="faint truncate">{formatCount(groups.length)} shown</span>}
      <span className="spacer" />
      {isPartial && <Badge tone="warning">Only the latest are counted</Badge>}
      {newCount > 0 && <span className="faint truncate">{formatCount(newCount)} new since the previous session</span>}
    </>
  );
}

function NoErrors(): ReactNode {
  if (useIsFiltered()) return <NoMatches noun="errors" />;
  return (
    <NoneYet icon={CircleCheck} noun="errors">
      Exceptions from spans and logs appear here, and so do spans that fail.
    </NoneYet>
  );
}

function Errors({ answer }: { answer: ErrorsResponse }): ReactNode {
  const { groups, timeline } = answer;
  const chosenId = useParam('error');
  const selected = groups.find(({ id }) => id === chosenId) ?? groups[0];
  const list = (
    <Pane label="Errors" header={<Summary {...answer} />}>
      {selected ? <ErrorList groups={groups} selectedId={selected.id} /> : <NoErrors />}
    </Pane>
  );
  const detail = selected && <ErrorPane key={selected.id} group={selected} timeline={timeline} />;
  return <Split id="errors" stackBelow={900} main={list} detail={detail} />;
}

export default function ErrorsView(): ReactNode {
  const query = useSearchApi('GET /api/errors', 'spansAndLogs', { limit: MOST_GROUPS }, OVERVIEW);
  return <Loaded query={query}>{(answer) => <Errors answer={answer} />}</Loaded>;
}
