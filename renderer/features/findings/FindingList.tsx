import type { ReactNode } from 'react';
import { counted } from '../../../electron/features/findings/analysis/finding';
import type { FindingView } from '../../../electron/features/findings/contract';
import { setParams } from '../../state/location';
import { VirtualList } from '../../ui/lists/VirtualList';
import { LevelIcon } from '../common/finding-parts';
import { ServiceName } from '../common/values/ValueMenu';
import { openExample } from './FindingPane';

const SERVICES_SHOWN = 2;

function Row({ level, title, rule, services, count, unit }: FindingView): ReactNode {
  return (
    <>
      <LevelIcon level={level} />
      <span className="truncate finding-title" title={title}>
        {title}
      </span>
      <span className="muted numeric">{counted(count, unit)}</span>
      <span className="inline faint finding-origin">
        <span>{rule}</span>
        {services.slice(0, SERVICES_SHOWN).map((service) => (
          <ServiceName key={service} service={service} />
        ))}
        {services.length > SERVICES_SHOWN && <span>+{services.length - SERVICES_SHOWN}</span>}
      </span>
    </>
  );
}

export function FindingList({ rows, selectedId }: { rows: FindingView[]; selectedId?: string }): ReactNode {
  return (
    <VirtualList
      label="Findings"
      className="finding-list"
      rows={rows}
      rowHeight={54}
      rowId={({ id }) => id}
      renderRow={(finding) => <Row {...finding} />}
      selectedId={selectedId}
      onSelect={({ id }, how) => setParams({ finding: id }, how)}
      onRowKey={({ key }, { examples: [first] }) => key === 'Enter' && first && openExample(first)}
    />
  );
}
