import './matching-query.css';
import { Copy, SquareFunction, SquarePen, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PinnedChart } from '../../../electron/features/metrics/contract';
import { goTo } from '../../state/location';
import { useSearchApi } from '../../state/queries';
import { Button, IconButton } from '../../ui/controls/controls';
import { Popover } from '../../ui/overlays/Popover';
import { copyText } from '../../ui/overlays/Toast';
import { Loaded } from '../common/query-states';
import { chartParams } from './queries';

function QueryText({ statistic, query }: { statistic: string; query: string }): ReactNode {
  const noun = `${statistic} query`.trim();
  return (
    <div className="matching-query">
      <code>{query}</code>
      <IconButton icon={Copy} label={`Copy the ${noun}`} onClick={() => copyText(query)} />
      <IconButton icon={SquarePen} label={`Open the ${noun} in the editor`} onClick={() => goTo('promql', { query })} />
    </div>
  );
}

function Translation({ chart }: { chart: PinnedChart }): ReactNode {
  const query = useSearchApi('GET /api/metrics/promql', undefined, chartParams(chart));
  return (
    <Loaded query={query}>
      {({ queries, warnings, notes }) => (
        <>
          {queries.map((each) => (
            <QueryText key={each.statistic} {...each} />
          ))}
          {warnings.map((warning) => (
            <p key={warning} className="matching-warning warning-text">
              <TriangleAlert />
              {warning}
            </p>
          ))}
          <p className="faint">
            {[...notes, ...(chart.display === 'share' ? ['It gives the amounts that the shares are of.'] : [])].join(
              ' ',
            )}
          </p>
        </>
      )}
    </Loaded>
  );
}

/** A button that shows the PromQL of a chart. */
export function MatchingQuery({ chart, isCompact }: { chart: PinnedChart; isCompact?: boolean }): ReactNode {
  const trigger = isCompact ? (
    <IconButton icon={SquareFunction} label="See the PromQL" />
  ) : (
    <Button variant="ghost" icon={SquareFunction}>
      PromQL
    </Button>
  );
  return (
    <Popover label="PromQL of this chart" trigger={trigger}>
      {() => (
        <div className="matching-queries">
          {chart.promql ? <QueryText statistic="" query={chart.promql} /> : <Translation chart={chart} />}
        </div>
      )}
    </Popover>
  );
}
