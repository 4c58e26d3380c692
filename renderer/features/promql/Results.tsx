import { SearchX } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { resultRows, type ResultRow } from '../../../electron/features/promql/analysis/result-rows';
import type { PromqlResponse } from '../../../electron/features/promql/over-session/contract';
import { formatCount, formatTime } from '../../ui/format';
import { EmptyState } from '../../ui/layout/states';
import { DataTable, type Column } from '../../ui/lists/DataTable';
import { millisToNanos } from '../common/chart-time';
import { ValueMenu } from '../common/values/ValueMenu';
import { MetricChart } from '../metrics/MetricChart';
import { chartOf, whyBlank } from '../metrics/promql-chart';

const clock = (millis: number): string => formatTime(millisToNanos(millis));

export function ResultChart({ answer }: { answer: PromqlResponse }): ReactNode {
  const chart = useMemo(() => chartOf(answer), [answer]);
  const blank = whyBlank(answer);
  if (!blank) return <MetricChart name="the query" answer={chart} />;
  return (
    <EmptyState icon={SearchX} title="Nothing to draw">
      {blank}
    </EmptyState>
  );
}

const MOST_ROWS = 500;

type Row = Omit<ResultRow, 'samples'> & ResultRow['samples'][number];

export function ResultTable({ answer: { data, total, endMs } }: { answer: PromqlResponse }): ReactNode {
  const series = resultRows(data);
  const rows = series.flatMap(({ samples, ...rest }) => samples.map((sample): Row => ({ ...rest, ...sample })));
  if (rows.length === 0) {
    return (
      <EmptyState icon={SearchX} title="No series">
        The query finds none at {clock(endMs)}.
      </EmptyState>
    );
  }
  const keys = [...new Set(series.flatMap(({ labels }) => Object.keys(labels)))].sort();
  const columns: Column<Row>[] = [
    ...keys.map((key) => ({
      title: key,
      cell: ({ labels: { [key]: value } }: Row) => value !== undefined && <ValueMenu value={value} />,
    })),
    ...(keys.length === 0 ? [{ title: 'Series', cell: (row: Row) => row.series }] : []),
    ...(data.resultType === 'matrix' ? [{ title: 'Time', width: 130, cell: ({ timeMs }: Row) => clock(timeMs) }] : []),
    {
      title: 'Value',
      width: 220,
      cell: ({ text }) => <span title={text}>{text}</span>,
      sortBy: ({ text }) => Number(text) || 0,
    },
  ];
  const summary = [
    `${series.length < total ? `${formatCount(series.length)} of ` : ''}${formatCount(total)} series at ${clock(endMs)}.`,
    rows.length > MOST_ROWS && `The first ${MOST_ROWS} of ${formatCount(rows.length)} samples are shown.`,
  ];
  return (
    <>
      <DataTable
        label="Result"
        columns={columns}
        rows={rows.slice(0, MOST_ROWS)}
        keyOf={(row) => row.series + row.timeMs}
      />
      <p className="metric-note faint">{summary.filter(Boolean).join(' ')}</p>
    </>
  );
}
