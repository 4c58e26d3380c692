import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { measuresOf, takesAggregate } from '../../../electron/features/metrics/analysis/measures';
import type { ChartResponse, MetricAttribute } from '../../../electron/features/metrics/contract';
import { AGGREGATES } from '../../../electron/store/settings/schemas/names';
import { setParams } from '../../state/location';
import { Button, Segmented } from '../../ui/controls/controls';
import { plural } from '../../ui/format';
import { Menu, MenuItem } from '../../ui/overlays/Menu';
import { groupKeys, toggleGroupKey } from './selection';
import { measuredUnit } from './units';
import { AGGREGATE_LABELS, measureLabel, shortKey } from './wording';

interface ChartControlsProps {
  answer: ChartResponse;
  attributes: MetricAttribute[];
}

export function ChartControls({ answer, attributes }: ChartControlsProps): ReactNode {
  const { kind, measure, aggregate, by } = answer;
  const options = measuresOf(kind).map((value) => ({ value, label: measureLabel(kind, value) }));
  const { noun } = measuredUnit({ ...answer, name: '' }, measure);
  return (
    <div className="metric-controls">
      {options.length > 1 && (
        <Segmented
          label="Measure"
          value={measure}
          options={options}
          onChange={(value) => setParams({ measure: value })}
        />
      )}
      {measure !== 'quantiles' && measure !== 'heatmap' && <GroupMenu by={by} attributes={attributes} />}
      {takesAggregate(measure) && by !== 'series' && (
        <Menu trigger={menuButton('Combine', AGGREGATE_LABELS[aggregate])}>
          {AGGREGATES.map((value) => (
            <MenuItem key={value} isChosen={value === aggregate} onSelect={() => setParams({ aggregate: value })}>
              {AGGREGATE_LABELS[value]}
            </MenuItem>
          ))}
        </Menu>
      )}
      {noun && (
        <span className="faint metric-noun">
          Unit: {noun}
          {measure === 'rate' && ' per second'}
        </span>
      )}
    </div>
  );
}

function menuButton(label: string, value: string): ReactNode {
  return (
    <Button>
      <span className="faint">{label}</span> <span className="truncate">{value}</span>
      <ChevronDown />
    </Button>
  );
}

function GroupMenu({ by, attributes }: { by: string; attributes: MetricAttribute[] }): ReactNode {
  const keys = groupKeys(by);
  const current = keys.map(shortKey).join(', ') || (by === 'series' ? 'Series' : 'Nothing');
  return (
    <Menu trigger={menuButton('Group by', current)}>
      <MenuItem isChosen={by === 'none'} onSelect={() => setParams({ by: 'none' })}>
        Nothing: all series together
      </MenuItem>
      <MenuItem isChosen={by === 'series'} onSelect={() => setParams({ by: 'series' })}>
        Series: each on its own
      </MenuItem>
      {attributes.map(({ key, valueCount }) => (
        <MenuItem key={key} isChosen={keys.includes(key)} onSelect={() => toggleGroupKey(by, key)}>
          <code>{shortKey(key)}</code> <span className="faint">{plural(valueCount, 'value')}</span>
        </MenuItem>
      ))}
    </Menu>
  );
}
