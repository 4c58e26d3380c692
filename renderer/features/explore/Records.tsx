import { CircleAlert, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { valueOf } from '../../../electron/features/explore/analysis/figures';
import type { GroupValues, RecordRow } from '../../../electron/features/explore/contract';
import { download } from '../../api/client';
import { NO_RECORD, toggleColumn, useColumns } from '../../state/key-lists';
import { setParams, useParam } from '../../state/location';
import { usePagedSearch } from '../../state/paging';
import { IconButton } from '../../ui/controls/controls';
import { formatDuration, formatExactTime, formatLogTime, plural } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { LiveList } from '../../ui/lists/LiveList';
import { SortButton } from '../../ui/lists/SortButton';
import { ColumnPicker } from '../common/KeyPicker';
import { Loaded } from '../common/query-states';
import { Severity } from '../common/Severity';
import { ServiceName, ValueMenu } from '../common/values/ValueMenu';
import { ROW_HEIGHT, ValueCell } from './cells';
import { NoRecords } from './NoRecords';
import { groupingOf, nounOf, type Grouping, type Order } from './question';
import { CsvButton, Toolbar } from './Toolbar';

type Sort = 'time' | 'duration';

const IN_EVERY_ROW = ['service', 'name', 'duration', 'severity', 'body'];

export const closeGroup = (): void => setParams({ group: '', ...NO_RECORD });

function Header({
  isLogs,
  columns,
  sort,
  order,
}: {
  isLogs: boolean;
  columns: string[];
  sort: Sort;
  order: Order;
}): ReactNode {
  const sortButton = (name: Sort, label: string): ReactNode => (
    <SortButton
      label={label}
      className={name}
      order={name === sort ? order : undefined}
      onClick={() => setParams({ listSort: name, listOrder: name === sort && order === 'desc' ? 'asc' : '' })}
    />
  );
  return (
    <>
      {sortButton('time', 'Time')}
      <span>Service</span>
      <span>{isLogs ? 'Message' : 'Name'}</span>
      {columns.map((key) => (
        <span key={key} className="inline" title={key}>
          <span className="truncate">{key}</span>
          <IconButton icon={X} label={`Remove the column ${key}`} onClick={() => toggleColumn(key)} />
        </span>
      ))}
      {isLogs ? <span>Level</span> : sortButton('duration', 'Duration')}
    </>
  );
}

function Cells({ record, columns }: { record: RecordRow; columns: string[] }): ReactNode {
  const { time, name, level, durationNs } = record;
  return (
    <>
      <span className="faint truncate" title={formatExactTime(time)}>
        {formatLogTime(time)}
      </span>
      <ServiceName service={record.service} />
      <span className="inline">
        {record.isError && !level && <CircleAlert className="error-text" role="img" aria-label="Failed" />}
        <span className={level ? 'mono truncate' : 'truncate'}>{name}</span>
      </span>
      {columns.map((key, index) => {
        const value = record.columns[index] ?? null;
        return value === null ? (
          <span key={key} className="faint">
            –
          </span>
        ) : (
          <ValueCell key={key} field={key} value={value} />
        );
      })}
      {level ? (
        <span className="inline">
          <Severity level={level} />
        </span>
      ) : (
        <span className="numeric">{durationNs === null ? '–' : formatDuration(durationNs)}</span>
      )}
    </>
  );
}

/** A preset's own keys are not those of a search, so their values can only be copied. */
function GroupHeading({ group, by }: { group: GroupValues; by: string[] }): ReactNode {
  return Object.keys(group.values).map((key) => {
    const value = valueOf(group, key);
    if (value === null) return <span key={key} className="faint truncate">{`no ${key}`}</span>;
    return (
      <ValueMenu
        key={key}
        value={value}
        field={key === 'service' || by.includes(key) ? key : undefined}
        className="group-value"
      >
        <ValueCell field={key} value={value} />
      </ValueMenu>
    );
  });
}

/** The matching spans or logs: all of them, or those of one group. */
export function Records({ grouping, group }: { grouping: Grouping; group?: string }): ReactNode {
  const isLogs = grouping.signal === 'logs';
  const columns = useColumns();
  const sort: Sort = useParam('listSort') === 'duration' && !isLogs ? 'duration' : 'time';
  const order: Order = useParam('listOrder') === 'asc' ? 'asc' : 'desc';
  const params = { ...groupingOf(grouping), by: group ? grouping.by : [], group, column: columns, sort, order };
  const { query, paging } = usePagedSearch(
    'GET /api/records',
    isLogs ? 'logs' : 'spans',
    ({ records }) => records,
    params,
  );
  const [log, trace, record] = [useParam('log'), useParam('trace'), useParam('record')];
  const total = query.data && plural(query.data.total, nounOf(grouping));
  const actions = (
    <>
      <ColumnPicker signal={grouping.signal} isOffered={(key) => !IN_EVERY_ROW.includes(key)} />
      <CsvButton onSave={(search) => download('GET /api/records/csv', { ...search, ...params })} />
    </>
  );
  const header = group ? (
    <>
      <h2>{total}</h2>
      {query.data?.group && <GroupHeading group={query.data.group} by={grouping.by} />}
      <span className="spacer" />
      {actions}
    </>
  ) : (
    <Toolbar grouping={grouping}>{actions}</Toolbar>
  );
  const open = ({ key, traceId, spanId }: RecordRow, how: { replace: boolean }): void =>
    setParams({ ...NO_RECORD, ...(isLogs ? { log: key } : { record: key, trace: traceId, span: spanId }) }, how);

  return (
    <Pane label={group ? 'Group' : 'Record list'} header={header} onClose={group ? closeGroup : undefined}>
      <Loaded query={query}>
        {(answer) =>
          answer.total === 0 ? (
            <NoRecords grouping={grouping} />
          ) : (
            <LiveList
              label={isLogs ? 'Logs' : 'Spans'}
              className="record-list"
              columns={`var(--time-width) minmax(0, 2fr) minmax(0, ${isLogs ? 8 : 4}fr) ${'minmax(0, 3fr) '.repeat(columns.length)}72px`}
              header={<Header isLogs={isLogs} columns={columns} sort={sort} order={order} />}
              rows={answer.records}
              total={answer.total}
              paging={paging}
              rowHeight={ROW_HEIGHT}
              rowId={({ key }) => String(key)}
              selectedId={isLogs ? log : trace && record}
              onSelect={open}
              renderRow={(row) => <Cells record={row} columns={columns} />}
            />
          )
        }
      </Loaded>
      {!group && total && <p className="group-note faint">{total}</p>}
    </Pane>
  );
}
