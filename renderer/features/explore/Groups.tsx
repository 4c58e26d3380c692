import { Pin, PinOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { figuresFor } from '../../../electron/features/explore/analysis/figures';
import { unknownKeysRemark } from '../../../electron/features/explore/analysis/remarks';
import type { AggregateResponse } from '../../../electron/features/explore/contract';
import { download } from '../../api/client';
import { setParams } from '../../state/location';
import { useListId } from '../../state/paging';
import { OVERVIEW, useSearchApi } from '../../state/queries';
import { IconButton, Segmented } from '../../ui/controls/controls';
import { formatCount, plural } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { Loaded } from '../common/query-states';
import { FIGURE_LABELS } from './figure-text';
import { GroupChart, useGroupColors } from './GroupChart';
import { GroupKeys, SuggestedKeys } from './GroupKeys';
import { GroupTable } from './GroupTable';
import { NoRecords } from './NoRecords';
import { groupingKey, togglePinnedGrouping, usePinnedGroupings } from './pins';
import { groupingOf, nounOf, subjectOf, type Question } from './question';
import { CsvButton, Toolbar } from './Toolbar';

const MOST_GROUPS = 500;
const CHARTED_GROUPS = 8;

function PinButton({ question }: { question: Question }): ReactNode {
  const isPinned = usePinnedGroupings()?.some((other) => groupingKey(other) === groupingKey(question));
  return (
    <IconButton
      icon={isPinned ? PinOff : Pin}
      label={isPinned ? 'Unpin' : 'Pin to dashboard'}
      onClick={() => togglePinnedGrouping(question, isPinned ? undefined : 'Pinned to the dashboard, under Metrics')}
    />
  );
}

function summary({ groups, totalGroups, totalCount, leftOut }: AggregateResponse, noun: string): string {
  const all = `${plural(totalCount, noun)} in ${plural(totalGroups, 'group')}`;
  if (leftOut.groups === 0) return all;
  return `${all}. The first ${formatCount(groups.length)} are listed; CSV also has the other ${formatCount(leftOut.groups)}, with ${plural(leftOut.count, noun)}.`;
}

function Result({
  question,
  answer,
  listId,
}: {
  question: Question;
  answer: AggregateResponse;
  listId: string;
}): ReactNode {
  const colors = useGroupColors(answer);
  const unknown = unknownKeysRemark(answer, question.signal);
  return (
    <>
      <div className="group-chart">
        <GroupChart answer={answer} figure={question.figure} colors={colors} height={160} />
      </div>
      <GroupTable question={question} answer={answer} colors={colors} listId={listId} />
      {answer.keys.length === 0 && <SuggestedKeys signal={question.signal} />}
      <p className="group-note faint truncate">
        {unknown && <span className="warning-text">{unknown} </span>}
        {summary(answer, nounOf(question))}
      </p>
    </>
  );
}

function Answer({ question }: { question: Question }): ReactNode {
  const { signal, sort, order, figure } = question;
  const params = { ...groupingOf(question), sort, order };
  const follows = signal === 'logs' ? 'logs' : 'spans';
  const query = useSearchApi(
    'GET /api/aggregate',
    follows,
    { ...params, limit: MOST_GROUPS, series: CHARTED_GROUPS },
    OVERVIEW,
  );
  const listId = useListId(query, params);
  const figures = figuresFor({ signal, preset: question.preset })
    .filter((name) => name !== 'calls')
    .map((value) => ({ value, label: FIGURE_LABELS[value] }));
  return (
    <>
      <div className="group-controls">
        <GroupKeys grouping={question} />
        <span className="spacer" />
        <Segmented label="Chart" value={figure} options={figures} onChange={(value) => setParams({ figure: value })} />
      </div>
      <Loaded query={query}>
        {(answer) =>
          answer.totalGroups === 0 ? (
            <NoRecords grouping={question} />
          ) : (
            <Result question={question} answer={answer} listId={listId} />
          )
        }
      </Loaded>
    </>
  );
}

export function Groups({ question }: { question: Question }): ReactNode {
  const { sort, order } = question;
  const header = (
    <Toolbar grouping={question}>
      <PinButton question={question} />
      <CsvButton
        onSave={(search) => download('GET /api/aggregate/csv', { ...search, ...groupingOf(question), sort, order })}
      />
    </Toolbar>
  );
  return (
    <Pane label="Grouping" header={header}>
      {/* Another subject has other columns, so the last answer can't stand in while it loads. */}
      <Answer key={subjectOf(question)} question={question} />
    </Pane>
  );
}
