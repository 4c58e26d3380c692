import { useRef, type CSSProperties, type ReactNode } from 'react';
import { figureOf, figuresFor, valueOf } from '../../../electron/features/explore/analysis/figures';
import type { AggregateResponse, Group, GroupSort } from '../../../electron/features/explore/contract';
import { NO_RECORD } from '../../state/key-lists';
import { setParams, useParam } from '../../state/location';
import { useIsNarrowerThan } from '../../ui/layout/narrow';
import { LiveList } from '../../ui/lists/LiveList';
import { SortButton } from '../../ui/lists/SortButton';
import { ROW_HEIGHT, ValueCell } from './cells';
import { FIGURE_LABELS, formatFigure } from './figure-text';
import { Swatch, type Colors } from './GroupChart';
import { nounOf, type Question } from './question';

/** These go first where the table is narrow, unless it is sorted by them. */
const MINOR: GroupSort[] = ['rate', 'p50', 'p99'];

const [ROOM_OF_FIGURES, ROOM_OF_A_KEY] = [420, 100];
const TWO_LINES = 46;

/** A key's share of the room follows the length of its values. */
function keyWidth(key: string, groups: Group[]): string {
  const longest = Math.max(key.length, ...groups.map((group) => valueOf(group, key)?.length ?? 0));
  return `minmax(0, ${Math.ceil(Math.min(longest + 8, 56) / 4)}fr)`;
}

interface GroupTableProps {
  question: Question;
  answer: AggregateResponse;
  colors: Colors;
  listId: string;
}

export function GroupTable({
  question,
  answer: { keys, groups, totalGroups },
  colors,
  listId,
}: GroupTableProps): ReactNode {
  const { sort, order } = question;
  const figures = figuresFor(question);
  const frame = useRef<HTMLDivElement>(null);
  const isStacked = useIsNarrowerThan(frame, ROOM_OF_FIGURES + ROOM_OF_A_KEY * keys.length) && keys.length > 0;
  const highest = Math.max(...groups.map((group) => figureOf(group, sort) ?? 0));
  const classOf = (name: GroupSort): string =>
    `group-figure ${name} ${MINOR.includes(name) && name !== sort ? 'minor' : ''}`;
  const sortBy = (name: GroupSort): void =>
    setParams({ sort: name, order: name === sort && order === 'desc' ? 'asc' : '' });

  function figureCell(group: Group, name: GroupSort): ReactNode {
    const value = figureOf(group, name);
    const tone = name !== 'errors' ? '' : value ? 'error-text' : 'faint';
    const share = name === sort && highest > 0 ? { '--share': (value ?? 0) / highest } : undefined;
    return (
      <span key={name} className={`${classOf(name)} ${tone}`} style={share as CSSProperties}>
        {formatFigure(name, value)}
      </span>
    );
  }

  return (
    <div ref={frame} className={isStacked ? 'group-list stacked' : 'group-list'}>
      <LiveList
        key={String(isStacked)}
        label="Groups"
        columns={`10px ${keys.map((key) => keyWidth(key, groups)).join(' ') || '1fr'} ${isStacked ? '' : 'max-content'}`}
        header={
          <>
            <span />
            {keys.length === 0 && <span />}
            {keys.map((key) => (
              <span key={key} className="truncate" title={key}>
                {key}
              </span>
            ))}
            <span className="group-figures">
              {figures.map((name) => (
                <SortButton
                  key={name}
                  label={FIGURE_LABELS[name]}
                  className={classOf(name)}
                  order={name === sort ? order : undefined}
                  onClick={() => sortBy(name)}
                />
              ))}
            </span>
          </>
        }
        rows={groups}
        total={totalGroups}
        paging={{ listId }}
        rowHeight={isStacked ? TWO_LINES : ROW_HEIGHT}
        rowId={({ id }) => id}
        selectedId={useParam('group')}
        onSelect={({ id }, how) => setParams({ group: id, ...NO_RECORD }, how)}
        renderRow={(group) => (
          <>
            <Swatch color={colors.get(group.id)} />
            {keys.length === 0 && <span className="truncate">All matching {nounOf(question)}s</span>}
            {keys.map((key) => (
              <ValueCell key={key} field={key} value={valueOf(group, key)} />
            ))}
            <span className="group-figures">{figures.map((name) => figureCell(group, name))}</span>
          </>
        )}
      />
    </div>
  );
}
