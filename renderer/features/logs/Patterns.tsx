import { EyeOff, ListFilter } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { logLine } from '../../../electron/features/logs/analysis/log-line';
import type { LogPatternRow } from '../../../electron/features/logs/contract';
import { ANY_REST, ANY_WORD } from '../../../electron/formats/log-text/pattern-text';
import { searchTerm } from '../../../electron/store/search/syntax/terms';
import { selfContained } from '../../../electron/store/search/syntax/tokens';
import { setParams, useParam } from '../../state/location';
import { useListId } from '../../state/paging';
import { useSearchApi } from '../../state/queries';
import { withTerm } from '../../state/search';
import { setNoiseFilter, useNoiseTerms } from '../../state/search-settings';
import { Button } from '../../ui/controls/controls';
import { formatCount, formatLogTime, plural } from '../../ui/format';
import { Pane, Section } from '../../ui/layout/Pane';
import { appendRows, holdRows } from '../../ui/lists/held-rows';
import { useAiming } from '../../ui/lists/LiveList';
import { VirtualList } from '../../ui/lists/VirtualList';
import { attempt } from '../../ui/overlays/Toast';
import { Loaded } from '../common/query-states';
import { Severity } from '../common/Severity';
import { ServiceName } from '../common/values/ValueMenu';
import { ROW_HEIGHT } from './log-grid';
import { LogToolbar } from './LogToolbar';
import { NoLogs } from './NoLogs';
import { VolumeChart } from './VolumeChart';

const MOST_PATTERNS = 1000;
const EXAMPLES = 20;

const HEADER = (
  <>
    <span className="numeric">Logs</span>
    <span className="pattern-wide" />
    <span>Level</span>
    <span>Service</span>
    <span>Pattern</span>
    <span className="pattern-wide numeric">Last seen</span>
  </>
);

/** The search term that finds a pattern's logs. It also names the pattern in the URL. */
const termOf = ({ pattern }: LogPatternRow): string => searchTerm('body', '=', pattern);

function PatternText({ pattern }: { pattern: string }): ReactNode {
  if (pattern === '') return <span className="faint">No body</span>;
  const isOpen = pattern.endsWith(ANY_REST);
  const [first, ...others] = (isOpen ? pattern.slice(0, -ANY_REST.length) : pattern).split(ANY_WORD);
  return [
    first,
    ...others.flatMap((text, index) => [<var key={index}>*</var>, text]),
    isOpen && <var key="rest">…</var>,
  ];
}

function PatternCells({ row, most }: { row: LogPatternRow; most: number }): ReactNode {
  const [service = '', ...others] = row.services;
  return (
    <>
      <span className="numeric" title={row.isEstimate ? 'Estimated from a sample' : undefined}>
        {row.isEstimate && '≈ '}
        {formatCount(row.count)}
      </span>
      <span className="pattern-wide pattern-share" style={{ width: `${(row.count / most) * 100}%` }} />
      <span className="inline">
        <Severity level={row.level} />
      </span>
      <span className="inline" title={row.services.join(', ')}>
        <ServiceName service={service} />
        {others.length > 0 && <span className="faint">+{others.length}</span>}
      </span>
      <span className="mono truncate">
        <PatternText pattern={row.pattern} />
      </span>
      <span className="pattern-wide numeric faint">{formatLogTime(row.lastTime)}</span>
    </>
  );
}

/** Counts keep rising, but the order holds while the list is scrolled, aimed at or has a selection. */
function PatternRows({ patterns }: { patterns: LogPatternRow[] }): ReactNode {
  const [q, selected] = [useParam('q'), useParam('pattern')];
  const [isAiming, onPointerMove] = useAiming();
  const [isScrolled, setScrolled] = useState(false);
  const [shown, setShown] = useState({ source: patterns, rows: patterns });
  const isHeld = isAiming || isScrolled || selected !== '';
  if (isHeld ? shown.source !== patterns : shown.rows !== patterns) {
    const rows = isHeld ? appendRows(holdRows(shown.rows, patterns, termOf), patterns, termOf) : patterns;
    setShown({ source: patterns, rows });
  }
  return (
    <VirtualList
      label="Patterns"
      className="log-list pattern-list"
      header={HEADER}
      rows={shown.rows}
      rowHeight={ROW_HEIGHT}
      rowId={termOf}
      renderRow={(row) => <PatternCells row={row} most={patterns[0]?.count ?? 1} />}
      selectedId={selected}
      onSelect={(row, how) => setParams({ pattern: termOf(row) }, how)}
      onRowKey={({ key }, row) => key === 'Enter' && showLines(q, termOf(row))}
      onScrolled={setScrolled}
      onPointerMove={onPointerMove}
    />
  );
}

const showLines = (q: string, term: string, log?: number): void =>
  setParams({ q: withTerm(q, term), show: '', pattern: '', log });

export function PatternList(): ReactNode {
  const query = useSearchApi('GET /api/logs/patterns', 'logs', { limit: MOST_PATTERNS });
  const listId = useListId(query);
  const { total } = query.data ?? {};
  const top = total !== undefined && total > MOST_PATTERNS ? `Top ${formatCount(MOST_PATTERNS)} of ` : '';
  const title = total === undefined ? 'Patterns' : top + plural(total, 'pattern');
  return (
    <Pane label="Pattern list" header={<LogToolbar title={title} />}>
      <VolumeChart />
      <Loaded query={query}>
        {({ patterns }) => (patterns.length === 0 ? <NoLogs /> : <PatternRows key={listId} patterns={patterns} />)}
      </Loaded>
    </Pane>
  );
}

export function PatternPane({ term, onClose }: { term: string; onClose: () => void }): ReactNode {
  const q = useParam('q');
  const params = { q: `${useNoiseTerms()}${term} ${selfContained(q)}`, limit: EXAMPLES };
  const query = useSearchApi('GET /api/logs', undefined, params);
  const hide = (): void => attempt(setNoiseFilter({ signal: 'logs', term, enabled: true }).then(onClose));
  const header = (
    <>
      <h2 className="spacer truncate">{query.data ? plural(query.data.total, 'log') : 'Pattern'}</h2>
      <Button icon={ListFilter} onClick={() => showLines(q, term)}>
        Show its logs
      </Button>
      <Button icon={EyeOff} onClick={hide}>
        Always hide
      </Button>
    </>
  );
  return (
    <Pane label="Pattern detail" header={header} onClose={onClose}>
      <div className="pane-body">
        <Section title="Search">
          <code className="pattern-term">{term}</code>
        </Section>
        <Section title="Latest logs">
          <Loaded query={query}>
            {({ logs }) =>
              logs.map(({ key, time, ...log }) => (
                <button key={key} type="button" className="pattern-example" onClick={() => showLines(q, term, key)}>
                  <span className="faint">{formatLogTime(time)}</span>
                  <code>{logLine(log) || 'No body'}</code>
                </button>
              ))
            }
          </Loaded>
        </Section>
      </div>
    </Pane>
  );
}
