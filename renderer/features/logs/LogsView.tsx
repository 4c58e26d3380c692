import './logs.css';
import type { ReactNode } from 'react';
import { setParams, useParam } from '../../state/location';
import { useColumns } from '../../state/key-lists';
import { usePagedSearch } from '../../state/paging';
import { plural } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { Split } from '../../ui/layout/Split';
import { LiveList } from '../../ui/lists/LiveList';
import { useShortcut } from '../../ui/shortcuts';
import { Loaded } from '../common/query-states';
import { leaveLinesAround, LinesAround } from './LinesAround';
import { useLogGrid } from './log-grid';
import { LogPane } from './LogPane';
import { LogToolbar, useIsGrouped } from './LogToolbar';
import { NoLogs } from './NoLogs';
import { PatternList, PatternPane } from './Patterns';
import { VolumeChart } from './VolumeChart';

function LogList(): ReactNode {
  const grid = useLogGrid();
  const params = { column: useColumns() };
  const { query, paging } = usePagedSearch('GET /api/logs', 'logs', ({ logs }) => logs, params);
  return (
    <Pane label="Log list" header={<LogToolbar title={query.data ? plural(query.data.total, 'log') : 'Logs'} />}>
      <VolumeChart />
      <Loaded query={query}>
        {({ logs, total }) =>
          logs.length === 0 ? <NoLogs /> : <LiveList {...grid} label="Logs" rows={logs} total={total} paging={paging} />
        }
      </Loaded>
    </Pane>
  );
}

export default function LogsView(): ReactNode {
  const [log, pattern, around] = [useParam('log'), useParam('pattern'), useParam('around')];
  const list = useIsGrouped() ? <PatternList /> : <LogList />;
  const close = (): void => setParams({ log: '', pattern: '' });
  useShortcut('Escape', 'Go back to the results, or close the detail', around ? leaveLinesAround : close);
  return (
    <Split
      id="logs"
      detailPercent={40}
      stackBelow={1100}
      main={around ? <LinesAround logKey={around} /> : list}
      detail={
        log ? <LogPane logKey={log} onClose={close} /> : pattern && <PatternPane term={pattern} onClose={close} />
      }
    />
  );
}
