import { ArrowUpRight, Columns3, Copy, EyeOff, Group, ListFilter, ListX } from 'lucide-react';
import { useContext, type ReactNode } from 'react';
import { searchTerm } from '../../../../electron/store/search/syntax/terms';
import { goTo, useViewId } from '../../../state/location';
import { canBeColumn, groupBy, toggleColumn, useColumns } from '../../../state/key-lists';
import { addSearchTerm, useSearchedSignal } from '../../../state/search';
import { setNoiseFilter, useNoiseSignal } from '../../../state/search-settings';
import { shortTraceId } from '../../../ui/format';
import { Menu, MenuItem } from '../../../ui/overlays/Menu';
import { attempt, copyText } from '../../../ui/overlays/Toast';
import { serviceColor } from '../../../ui/theme/colors';
import { DropMenuItem, IsInnerValue, MaskMenuItem } from '../component-forms';

interface ValueMenuProps {
  value: string;
  /** The search key that finds this value. Without one, it can't be filtered by. */
  field?: string;
  /** Places that the value leads to. */
  links?: { label: string; go: () => void }[];
  className?: string;
  children?: ReactNode;
}

function FieldItems({ field, value }: { field: string; value: string }): ReactNode {
  const term = searchTerm(field, '=', value);
  const signal = useNoiseSignal();
  const isInner = useContext(IsInnerValue);
  const searched = useSearchedSignal();
  const hasColumns = ['logs', 'explore'].includes(useViewId());
  const isColumn = useColumns().includes(field);
  return (
    <>
      <MenuItem icon={ListFilter} onSelect={() => addSearchTerm(term)}>
        Filter by this
      </MenuItem>
      <MenuItem icon={ListX} onSelect={() => addSearchTerm(`-${term}`)}>
        Exclude this
      </MenuItem>
      {signal && (
        <MenuItem icon={EyeOff} onSelect={() => attempt(setNoiseFilter({ signal, term, enabled: true }))}>
          Always hide this
        </MenuItem>
      )}
      {searched !== 'metrics' && !isInner && (
        <MenuItem icon={Group} onSelect={() => groupBy(field, searched)}>
          Group by this key
        </MenuItem>
      )}
      {hasColumns && !isInner && canBeColumn(field) && (
        <MenuItem icon={Columns3} isChosen={isColumn} onSelect={() => toggleColumn(field)}>
          Show as a column
        </MenuItem>
      )}
    </>
  );
}

/** A value that can be clicked to go where it leads, filter by it, exclude it or copy it. */
export function ValueMenu({ value, field, links = [], className = 'mono', children }: ValueMenuProps): ReactNode {
  return (
    <Menu
      trigger={
        <button type="button" className={`value ${className}`}>
          {children ?? value}
        </button>
      }
    >
      {links.map(({ label, go }) => (
        <MenuItem key={label} icon={ArrowUpRight} onSelect={go}>
          {label}
        </MenuItem>
      ))}
      {field !== undefined && <FieldItems field={field} value={value} />}
      <MenuItem icon={Copy} onSelect={() => copyText(value)}>
        Copy
      </MenuItem>
      <MaskMenuItem />
      {field !== undefined && <DropMenuItem field={field} value={value} />}
    </Menu>
  );
}

export function ServiceDot({ service }: { service: string }): ReactNode {
  return <span className="dot" style={{ color: serviceColor(service) }} />;
}

export function ServiceName({ service }: { service: string }): ReactNode {
  return (
    <span className="service">
      <ServiceDot service={service} />
      <span className="truncate">{service}</span>
    </span>
  );
}

export function ServiceValue({ service }: { service: string }): ReactNode {
  const links = ['traces', 'logs'].map((view) => ({
    label: `Show its ${view}`,
    go: () => goTo(view, { q: searchTerm('service', '=', service) }),
  }));
  return (
    <ValueMenu value={service} field="service" links={links} className="">
      <ServiceName service={service} />
    </ValueMenu>
  );
}

export const openTrace = (traceId: string, spanId?: string): void => goTo('traces', { trace: traceId, span: spanId });

export function TraceIdValue({ traceId, isShort }: { traceId: string; isShort?: boolean }): ReactNode {
  const links = [
    { label: 'Open trace', go: () => openTrace(traceId) },
    { label: 'Show its logs', go: () => goTo('logs', { q: searchTerm('trace_id', '=', traceId) }) },
  ];
  return (
    <ValueMenu value={traceId} field="trace_id" links={links}>
      {isShort ? shortTraceId(traceId) : traceId}
    </ValueMenu>
  );
}

export const spanLogsSearch = (traceId: string, spanId: string): string =>
  `${searchTerm('trace_id', '=', traceId)} ${searchTerm('span_id', '=', spanId)}`;

export function SpanIdValue({ traceId, spanId }: { traceId: string; spanId: string }): ReactNode {
  const links = [
    { label: 'Open span', go: () => openTrace(traceId, spanId) },
    { label: 'Show its logs', go: () => goTo('logs', { q: spanLogsSearch(traceId, spanId) }) },
  ];
  return <ValueMenu value={spanId} field="span_id" links={traceId ? links : []} />;
}
