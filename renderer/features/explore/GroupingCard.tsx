import { PinOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { figureOf } from '../../../electron/features/explore/analysis/figures';
import type { AggregateResponse, PinnedGrouping } from '../../../electron/features/explore/contract';
import { OVERVIEW, useSearchApi } from '../../state/queries';
import { IconButton } from '../../ui/controls/controls';
import { plural } from '../../ui/format';
import { Loaded } from '../common/query-states';
import { FIGURE_LABELS, formatFigure } from './figure-text';
import { GroupChart, groupLabel, Swatch, useGroupColors } from './GroupChart';
import { togglePinnedGrouping } from './pins';
import { groupingOf, nounOf, openPinned, subjectOf, SUBJECTS } from './question';

const GROUPS = 5;

function Summary({ pin: { figure }, answer }: { pin: PinnedGrouping; answer: AggregateResponse }): ReactNode {
  const colors = useGroupColors(answer);
  return (
    <div className="grouping-summary">
      <GroupChart answer={answer} figure={figure} colors={colors} height={140} />
      {answer.groups.map((group) => (
        <p key={group.id} className="inline">
          <Swatch color={colors.get(group.id)} />
          <span className="muted spacer truncate">{groupLabel(group, answer.keys)}</span>
          {formatFigure(figure, figureOf(group, figure))}
        </p>
      ))}
      {answer.leftOut.groups > 0 && <p className="faint">and {plural(answer.leftOut.groups, 'more group')}</p>}
    </div>
  );
}

/** A pinned result of Explore, as a card of the dashboard. */
export function GroupingCard({ pin }: { pin: PinnedGrouping }): ReactNode {
  const { signal, by, q, figure, sort, order } = pin;
  const params = { ...groupingOf(pin), q, sort, order, limit: GROUPS, series: GROUPS };
  const query = useSearchApi('GET /api/aggregate', signal === 'logs' ? 'logs' : 'spans', params, OVERVIEW);
  const subject = SUBJECTS.find(({ value }) => value === subjectOf(pin))?.label;
  const title = by.length > 0 ? `${subject} by ${by.join(', ')}` : subject;
  return (
    <article className="metric-card" aria-label={title}>
      <header>
        <h3 className="inline">
          <button type="button" className="truncate" onClick={() => openPinned(pin)}>
            {title}
          </button>
        </h3>
        <IconButton icon={PinOff} label="Unpin" onClick={() => togglePinnedGrouping(pin)} />
        <p className="faint truncate">
          {FIGURE_LABELS[figure]}
          {q && ` where ${q}`}
        </p>
      </header>
      <Loaded query={query}>
        {(answer) =>
          answer.totalGroups === 0 ? (
            <p className="state faint">No {nounOf(pin)}s match.</p>
          ) : (
            <Summary pin={pin} answer={answer} />
          )
        }
      </Loaded>
    </article>
  );
}
