import { X } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { logLineParts } from '../../../electron/features/logs/analysis/log-line';
import type { LogRow } from '../../../electron/features/logs/contract';
import { literalRegex } from '../../../electron/formats/log-text/pattern-text';
import { wantedTexts } from '../../../electron/features/search/analysis/search-text';
import { setParams, useParam } from '../../state/location';
import { toggleColumn, useColumns } from '../../state/key-lists';
import { IconButton } from '../../ui/controls/controls';
import { formatExactTime, formatLogTime } from '../../ui/format';
import type { VirtualListProps } from '../../ui/lists/VirtualList';
import { Severity } from '../common/Severity';
import { ServiceName } from '../common/values/ValueMenu';

export const ROW_HEIGHT = 28;

/** Matches the words and phrases that a search looks for. */
function searchedWords(q: string): RegExp | undefined {
  const words = wantedTexts(q);
  return words.length > 0 ? new RegExp(`(${words.map(literalRegex).join('|')})`, 'i') : undefined;
}

function Message({ log, words }: { log: LogRow; words?: RegExp }): ReactNode {
  const { eventName, body, exception } = logLineParts(log);
  const marked = (text: string): ReactNode =>
    words ? text.split(words).map((part, index) => (index % 2 === 1 ? <mark key={index}>{part}</mark> : part)) : text;
  return (
    <span className="mono log-message">
      {eventName && <span className="truncate log-event">{marked(eventName)} </span>}
      {body && <span className="truncate">{marked(body)} </span>}
      {exception && <span className="truncate log-exception">{marked(exception)}</span>}
      {!eventName && !body && !exception && <span className="faint">No body</span>}
    </span>
  );
}

function Header({ columns }: { columns: string[] }): ReactNode {
  return (
    <>
      <span>Time</span>
      <span>Level</span>
      <span>Service</span>
      {columns.map((key) => (
        <span key={key} className="log-column" title={key}>
          <span className="truncate">{key}</span>
          <IconButton icon={X} label={`Remove the column ${key}`} onClick={() => toggleColumn(key)} />
        </span>
      ))}
      <span>Message</span>
    </>
  );
}

/** What every list of logs shares: its columns, its cells and its selection. */
export function useLogGrid(): Omit<VirtualListProps<LogRow>, 'label' | 'rows'> {
  const columns = useColumns();
  const q = useParam('q');
  const words = useMemo(() => searchedWords(q), [q]);
  return {
    className: 'log-list',
    columns: `var(--log-heading) ${'minmax(0, 1fr) '.repeat(columns.length)}minmax(0, 4fr)`,
    header: <Header columns={columns} />,
    rowHeight: ROW_HEIGHT,
    rowId: (log) => String(log.key),
    selectedId: useParam('log'),
    onSelect: (log, how) => setParams({ log: log.key }, how),
    renderRow: (log) => (
      <>
        <span className="faint" title={formatExactTime(log.time)}>
          {formatLogTime(log.time)}
        </span>
        <span className="inline">
          <Severity level={log.level} />
        </span>
        <ServiceName service={log.service} />
        {columns.map((key, index) => (
          <span key={key} className="mono truncate muted" title={log.columns?.[index] ?? undefined}>
            {log.columns?.[index] ?? '–'}
          </span>
        ))}
        <Message log={log} words={words} />
      </>
    ),
  };
}
