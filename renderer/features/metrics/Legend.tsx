import type { ReactNode } from 'react';
import { ValueMenu } from '../common/values/ValueMenu';
import type { DrawnLine } from './lines';
import { shortKey } from './wording';

interface LegendProps {
  lines: DrawnLine[];
  format: (value: number) => string;
}

export function Swatch({ line: { color, dash } }: { line: DrawnLine }): ReactNode {
  return (
    <svg className="metric-swatch" width="14" height="4" aria-hidden>
      <path d="M0 2H14" stroke={color} strokeWidth="3" strokeDasharray={dash?.join(' ')} />
    </svg>
  );
}

/** A row for each line, with a column for each attribute that tells them apart. */
export function Legend({
  lines,
  format,
  soloId,
  onSolo,
}: LegendProps & { soloId?: string; onSolo: (id?: string) => void }): ReactNode {
  const keys = [...new Set(lines.flatMap(({ labels }) => labels.map(({ key }) => key)))];
  const hasStatistic = keys.length === 0 || lines.some(({ statistic }) => statistic);
  return (
    <div className="metric-legend">
      <table className="metric-table" aria-label="Lines">
        <thead>
          <tr>
            <td className="metric-solo" />
            {keys.map((key) => (
              <th key={key} title={shortKey(key)}>
                {shortKey(key)}
              </th>
            ))}
            {hasStatistic && <th>Line</th>}
            {['Min', 'Max', 'Last'].map((title) => (
              <th key={title} className="numeric">
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {lines.map((line) => (
            <tr key={line.id} className={soloId && soloId !== line.id ? 'faint' : undefined}>
              <td className="metric-solo">
                <button
                  type="button"
                  aria-pressed={soloId === line.id}
                  aria-label={`Show only ${line.name || 'this line'}`}
                  title="Show only this line"
                  onClick={() => onSolo(soloId === line.id ? undefined : line.id)}
                >
                  <Swatch line={line} />
                </button>
              </td>
              {keys.map((key) => {
                const value = line.labels.find((label) => label.key === key)?.value;
                return (
                  <td key={key} title={value}>
                    {value === undefined ? (
                      <span className="faint">not set</span>
                    ) : (
                      <ValueMenu value={value} field={/^(attr|resource)\./.test(key) ? key : undefined} />
                    )}
                  </td>
                );
              })}
              {hasStatistic && <td>{line.statistic || 'All'}</td>}
              {[line.min, line.max, line.last].map((value, index) => (
                <td key={index} className="numeric">
                  {value === undefined ? '–' : format(value)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

const SHORT_NAME = 8;

export function CompactLegend({ lines, format, restCount }: LegendProps & { restCount: number }): ReactNode {
  const room = lines.every(({ name }) => name.length <= SHORT_NAME) ? 3 : 2;
  const more = Math.max(0, lines.length - room) + restCount;
  return (
    <p className="metric-key">
      {lines.slice(0, room).map((line) => (
        <span key={line.id} className="inline" title={line.name}>
          <Swatch line={line} />
          {line.name && <span className="truncate faint">{line.name}</span>}
          {line.last !== undefined && format(line.last)}
        </span>
      ))}
      {more > 0 && <span className="faint">+{more}</span>}
    </p>
  );
}
