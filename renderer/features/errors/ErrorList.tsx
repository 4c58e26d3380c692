import { useState, type ReactNode } from 'react';
import { firstLine, shortType } from '../../../electron/features/errors/analysis/error-text';
import type { ErrorGroup } from '../../../electron/features/errors/contract';
import { setParams } from '../../state/location';
import { Badge } from '../../ui/controls/controls';
import { formatCount, formatExactTime, formatTime } from '../../ui/format';
import { holdRows } from '../../ui/lists/held-rows';
import { useAiming } from '../../ui/lists/LiveList';
import { VirtualList } from '../../ui/lists/VirtualList';
import { ServiceName } from '../common/values/ValueMenu';
import { openOccurrence, titleOf } from './ErrorPane';
import { Sparkline } from './Sparkline';

const SERVICES_SHOWN = 2;

const HEADER = (
  <>
    <span>Error</span>
    <span className="error-trend">Over time</span>
    <span className="numeric">Count</span>
    <span className="numeric">Last seen</span>
  </>
);

const idOf = ({ id }: ErrorGroup): string => id;
const toSecond = (time: string): string => formatTime(time).replace(/\.\d+$/, '');

function Row({ group }: { group: ErrorGroup }): ReactNode {
  const { message, frame, services, isNew, counts, count, firstTime, lastTime } = group;
  return (
    <>
      <div className="error-summary">
        <div className="inline">
          <span className="truncate error-type">{shortType(group.type) || titleOf(group)}</span>
          {isNew && <Badge tone="accent">New</Badge>}
        </div>
        <span className="truncate muted">{firstLine(message) || 'No message'}</span>
        <div className="inline faint error-origin">
          {services.slice(0, SERVICES_SHOWN).map((service) => (
            <ServiceName key={service} service={service} />
          ))}
          {services.length > SERVICES_SHOWN && <span>+{services.length - SERVICES_SHOWN}</span>}
          {frame && <span className="truncate">{frame.location.split(/[\\/]/).at(-1) || frame.name}</span>}
        </div>
      </div>
      <div className="error-trend">
        <Sparkline counts={counts} />
      </div>
      <span className="numeric error-count">{formatCount(count)}</span>
      <div className="numeric error-seen">
        <div title={`Last seen ${formatExactTime(lastTime)}`}>{toSecond(lastTime)}</div>
        {count > 1 && (
          <div className="faint" title={`First seen ${formatExactTime(firstTime)}`}>
            since {toSecond(firstTime)}
          </div>
        )}
      </div>
    </>
  );
}

export function ErrorList({ groups, selectedId }: { groups: ErrorGroup[]; selectedId: string }): ReactNode {
  // Counts change the order, which must not move the row that is about to be clicked.
  const [isAiming, onPointerMove] = useAiming();
  const [order, setOrder] = useState(groups);
  if (!isAiming && order !== groups) setOrder(groups);
  return (
    <VirtualList
      label="Errors"
      className="error-list"
      header={HEADER}
      rows={holdRows(order, groups, idOf)}
      rowHeight={72}
      rowId={idOf}
      renderRow={(group) => <Row group={group} />}
      selectedId={selectedId}
      onSelect={({ id }, how) => setParams({ error: id }, how)}
      onRowKey={({ key }, { recent: [latest] }) => key === 'Enter' && latest && openOccurrence(latest)}
      onPointerMove={onPointerMove}
    />
  );
}
