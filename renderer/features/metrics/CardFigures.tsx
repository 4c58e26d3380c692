import type { ReactNode } from 'react';
import type { ChartResponse, PinnedChart } from '../../../electron/features/metrics/contract';
import { formatPercent, plural } from '../../ui/format';
import { Loaded } from '../common/query-states';
import { partsOf, sumOfLast, type Part } from './figures';
import { linesOf } from './lines';
import { useChart } from './queries';
import { measuredUnit } from './units';

interface FigureProps {
  /** As it was asked for. */
  chart: PinnedChart;
  answer: ChartResponse;
}

const formatOf = ({ chart, answer }: FigureProps): ((value: number) => string) =>
  measuredUnit({ ...answer, name: chart.name }, answer.measure).format;

function Big({ figure, children }: { figure: string; children: ReactNode }): ReactNode {
  return (
    <div className="metric-figure">
      <strong>{figure}</strong>
      <span className="faint">{children}</span>
    </div>
  );
}

const NO_VALUE = <Big figure="–">No value in this time</Big>;

/** The latest value. Of several percentiles, the highest. */
export function SingleFigure(props: FigureProps): ReactNode {
  const { answer } = props;
  const format = formatOf(props);
  const line = linesOf({ ...answer, groups: answer.groups.slice(0, 1) }).findLast(({ last }) => last !== undefined);
  if (line?.last === undefined) return NO_VALUE;
  const range = line.min !== line.max && `from ${format(line.min ?? 0)} to ${format(line.max ?? 0)} in this time`;
  return <Big figure={format(line.last)}>{[`Latest ${line.name}`.trim(), range].filter(Boolean).join(' · ')}</Big>;
}

function ShareBar({ parts }: { parts: Part[] }): ReactNode {
  const whole = parts.reduce((sum, { value }) => sum + value, 0);
  return (
    <div className="metric-share-bar" aria-hidden>
      {parts.map(
        ({ id, color, value }) =>
          value > 0 && <i key={id} style={{ flexGrow: (100 * value) / whole, background: color }} />,
      )}
    </div>
  );
}

function whyNoShares(values: number[]): ReactNode {
  if (values.some((value) => value < 0)) return <Big figure="–">Negative values have no shares</Big>;
  return values.every((value) => value === 0) && <Big figure="–">Nothing to share out in this time</Big>;
}

/** What the chart's search finds, as a share of the whole metric. */
function ShareOfWhole(props: FigureProps): ReactNode {
  const query = useChart({ ...props.chart, q: '' });
  const format = formatOf(props);
  const part = sumOfLast(props.answer);
  return (
    <Loaded query={query}>
      {(all) => {
        const whole = sumOfLast(all);
        return (
          whyNoShares([part, whole]) || (
            <Big figure={formatPercent(part / whole)}>
              {format(part)} of {format(whole)}
            </Big>
          )
        );
      }}
    </Loaded>
  );
}

export function Shares(props: FigureProps): ReactNode {
  const { chart, answer } = props;
  if (chart.by === 'none') return <ShareOfWhole {...props} />;
  const [parts, whole, format] = [partsOf(answer), sumOfLast(answer), formatOf(props)];
  return (
    whyNoShares(linesOf(answer).map(({ last }) => last ?? 0)) || (
      <div className="metric-shares">
        <ShareBar parts={parts} />
        <ul aria-label="Shares">
          {parts.map(({ id, name, color, value }) => (
            <li key={id} className="inline">
              <i style={{ background: color }} />
              <span className="truncate spacer" title={name}>
                {name}
              </span>{' '}
              <span className="faint">{format(value)}</span> <strong>{formatPercent(value / whole)}</strong>
            </li>
          ))}
        </ul>
        {answer.rest.groups > 0 && <p className="faint">Without {plural(answer.rest.groups, 'smaller group')}.</p>}
      </div>
    )
  );
}
