import { useState, type ReactNode } from 'react';
import type { ChartExemplar } from '../../../electron/features/metrics/analysis/exemplars';
import type { MetricAttribute, MetricId, PointRow } from '../../../electron/features/metrics/contract';
import { useSearchApi } from '../../state/queries';
import { Button } from '../../ui/controls/controls';
import { formatCount, formatExactTime, formatTime, plural } from '../../ui/format';
import { millisToNanos } from '../common/chart-time';
import { Loaded } from '../common/query-states';
import { openTrace, ValueMenu } from '../common/values/ValueMenu';
import { groupKeys, metricParams, toggleGroupKey } from './selection';
import { unitOf } from './units';
import { shortKey } from './wording';

function Table({ label, columns, children }: { label: string; columns: string[]; children: ReactNode }): ReactNode {
  return (
    <table className="metric-table roomy" aria-label={label}>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column}>{column}</th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}

export function AttributeTable({
  attributes,
  by,
  canGroup,
}: {
  attributes: MetricAttribute[];
  by: string;
  canGroup: boolean;
}): ReactNode {
  if (attributes.length === 0) return <p className="metric-note faint">This metric has no attributes.</p>;
  return (
    <Table label="Attributes" columns={['Attribute', 'Values', 'Series by value']}>
      {attributes.map(({ key, valueCount, values }) => (
        <tr key={key}>
          <td>
            <ValueMenu
              value={shortKey(key)}
              links={
                canGroup
                  ? [
                      {
                        label: groupKeys(by).includes(key) ? 'Stop grouping by this' : 'Group by this',
                        go: () => toggleGroupKey(by, key),
                      },
                    ]
                  : []
              }
            />
          </td>
          <td>{formatCount(valueCount)}</td>
          <td className="metric-chips">
            {values.map(({ value, seriesCount }) => (
              <span key={value}>
                <ValueMenu value={value} field={key}>
                  {value || '""'}
                </ValueMenu>
                <span className="faint" title={`${formatCount(seriesCount)} series`}>
                  ×{formatCount(seriesCount)}
                </span>
              </span>
            ))}
            {valueCount > values.length && (
              <small className="faint">and {formatCount(valueCount - values.length)} more</small>
            )}
          </td>
        </tr>
      ))}
    </Table>
  );
}

const PAGE = 50;
const MOST_POINTS = 1000;

export function PointTable({ metric }: { metric: MetricId }): ReactNode {
  const [limit, setLimit] = useState(PAGE);
  const query = useSearchApi('GET /api/metrics/points', 'metricPoints', {
    ...metricParams(metric),
    limit,
  });
  return (
    <Loaded query={query}>
      {({ points, total }) => (
        <>
          <Table label="Raw points" columns={['Time', 'As sent', 'Attributes']}>
            {points.map((point, index) => (
              <PointCells key={index} {...point} />
            ))}
          </Table>
          {total > points.length && (
            <p className="metric-note faint inline">
              The newest {formatCount(points.length)} of {plural(total, 'point')}.
              {limit < MOST_POINTS && (
                <Button onClick={() => setLimit(Math.min(MOST_POINTS, limit * 3))}>Show more</Button>
              )}
            </p>
          )}
        </>
      )}
    </Loaded>
  );
}

function PointCells({ time, startTime, fields, labels }: PointRow): ReactNode {
  const exact = `${formatExactTime(time)}${startTime === '0' ? '' : `\nsince ${formatExactTime(startTime)}`}`;
  return (
    <tr>
      <td title={exact}>{formatTime(time)}</td>
      <td className="metric-pairs mono">
        {fields.map(({ name, text }) => (
          <span key={name}>
            <span className="faint">{name}</span> {text}{' '}
          </span>
        ))}
      </td>
      <td className="metric-pairs mono">
        {labels.map(({ key, value }) => (
          <span key={key}>
            <span className="faint">{shortKey(key)}</span> <ValueMenu value={value} field={key} />{' '}
          </span>
        ))}
      </td>
    </tr>
  );
}

export function ExemplarTable({ metric, exemplars }: { metric: MetricId; exemplars: ChartExemplar[] }): ReactNode {
  if (exemplars.length === 0) {
    return (
      <p className="metric-note faint">
        No exemplars. SDKs attach them to measurements that are made inside a sampled span.
      </p>
    );
  }
  const { format } = unitOf(metric);
  return (
    <Table label="Exemplars" columns={['Time', 'Value', 'Trace']}>
      {exemplars
        .toSorted((a, b) => b.value - a.value)
        .map(({ time, value, traceId, spanId }) => (
          <tr key={`${traceId}${spanId}${time}`}>
            <td>{formatTime(millisToNanos(time))}</td>
            <td>{format(value)}</td>
            <td className="metric-wide">
              <button type="button" className="link" onClick={() => openTrace(traceId, spanId)}>
                <code>{traceId}</code>
              </button>
            </td>
          </tr>
        ))}
    </Table>
  );
}
