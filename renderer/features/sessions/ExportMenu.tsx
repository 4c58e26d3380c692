import { Download, FileArchive, FileJson, Sheet, Table2 } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import type { ReactNode } from 'react';
import type { ExportParams } from '../../../electron/features/transfers/contract';
import { SIGNALS, type Signal } from '../../../electron/otlp/model';
import { useMenuCommand } from '../../api/desktop';
import { useParam, useViewId } from '../../state/location';
import { resolveTimeRange, useIsFiltered, useTimeRange } from '../../state/search';
import { IconButton } from '../../ui/controls/controls';
import { Menu, MenuItem } from '../../ui/overlays/Menu';
import { exportFile } from './transfers';

const ROW_NOUNS: Record<Signal, string> = { traces: 'Spans', logs: 'Logs', metrics: 'Metric points' };

interface ItemsProps {
  /** What is exported, to follow the word "Exporting". */
  subject: string;
  params: ExportParams;
  /** The signals that are on offer as CSV and as Parquet. */
  tables: readonly Signal[];
}

function ExportItems({ subject, params, tables }: ItemsProps): ReactNode {
  const as = (choice: ExportParams) => (): void => exportFile(subject, { ...params, ...choice });
  return (
    <>
      <MenuItem icon={FileJson} onSelect={as({ format: 'otlp-json' })}>
        OTLP JSON lines
      </MenuItem>
      <MenuItem icon={FileArchive} onSelect={as({ format: 'otlp-json', gzip: 'true' })}>
        OTLP JSON lines, gzipped
      </MenuItem>
      {params.trace && (
        <MenuItem icon={FileJson} onSelect={as({ format: 'jaeger-json' })}>
          Jaeger JSON
        </MenuItem>
      )}
      {tables.map((signal) => (
        <MenuItem key={signal} icon={Sheet} onSelect={as({ format: 'csv', signal })}>
          {ROW_NOUNS[signal]} as CSV
        </MenuItem>
      ))}
      {tables.map((signal) => (
        <MenuItem key={signal} icon={Table2} onSelect={as({ format: 'parquet', signal })}>
          {ROW_NOUNS[signal]} as Parquet
        </MenuItem>
      ))}
    </>
  );
}

function Group({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <DropdownMenu.Group className="export-group" aria-label={title}>
      <DropdownMenu.Label className="faint">{title}</DropdownMenu.Label>
      {children}
    </DropdownMenu.Group>
  );
}

function ExportMenu({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <Menu align="end" trigger={<IconButton icon={Download} label={label} />}>
      {children}
    </Menu>
  );
}

/** One trace of the chosen session, with its logs. */
export function TraceExportMenu({ traceId }: { traceId: string }): ReactNode {
  return (
    <ExportMenu label="Export trace">
      <ExportItems subject="the trace" params={{ session: useParam('session'), trace: traceId }} tables={['traces']} />
    </ExportMenu>
  );
}

export function SessionExportMenu({ session, label }: { session: string; label: string }): ReactNode {
  return (
    <ExportMenu label={label}>
      <ExportItems subject="the session" params={{ session }} tables={SIGNALS} />
    </ExportMenu>
  );
}

/** Mounted as the menu opens, so that "the last 5 minutes" ends then. */
function SearchItems(): ReactNode {
  const view = useViewId();
  const signal = SIGNALS.find((name) => name === view);
  const params = { session: useParam('session'), q: useParam('q'), signal, ...resolveTimeRange(useTimeRange()) };
  return <ExportItems subject="the search" params={params} tables={signal ? [signal] : SIGNALS} />;
}

/** The chosen session, and what the top bar's search finds in it. */
export function TopBarExportMenu({ hasSearch }: { hasSearch: boolean }): ReactNode {
  const session = useParam('session');
  const isFiltered = useIsFiltered();
  useMenuCommand('export', () => exportFile('the session', { session }));
  return (
    <ExportMenu label="Export">
      {hasSearch && isFiltered && (
        <Group title="This search">
          <SearchItems />
        </Group>
      )}
      <Group title="Whole session">
        <ExportItems subject="the session" params={{ session }} tables={SIGNALS} />
      </Group>
    </ExportMenu>
  );
}
