import '../metrics/metrics.css';
import './promql.css';
import { BellPlus, Play, SquareFunction } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { createStore, useStore } from 'zustand';
import { ApiError } from '../../api/client';
import { goTo, setParams, useParam } from '../../state/location';
import { refreshRoute } from '../../state/queries';
import { Button, Segmented } from '../../ui/controls/controls';
import { LONGEST_IN_URL, RUN_KEY } from '../../ui/editor/query-editing';
import { Pane } from '../../ui/layout/Pane';
import { EmptyState } from '../../ui/layout/states';
import { attempt } from '../../ui/overlays/Toast';
import { RuleDialog } from '../alerts/RuleDialog';
import { Loaded } from '../common/query-states';
import { PinButton } from '../metrics/PinButton';
import { CHART_STEPS, queryPin, usePromql } from '../metrics/promql-chart';
import { PromqlEditor } from './PromqlEditor';
import { ResultChart, ResultTable } from './Results';

const DISPLAYS = [
  { value: 'chart', label: 'Chart' },
  { value: 'table', label: 'Table' },
];
const PARAMS = { chart: { steps: CHART_STEPS, limit: 20 }, table: { limit: 500 } };
const ALL_METRICS = 'count by (__name__) ({__name__=~".+"})';

/** An edit of the query `of` that has not been run, kept while other views are visited. */
const drafts = createStore<{ draft?: { of: string; text: string } }>(() => ({}));

export default function PromqlView(): ReactNode {
  const query = useParam('query');
  const display = useParam('show') === 'table' ? 'table' : 'chart';
  const { draft } = useStore(drafts);
  const text = draft?.of === query ? draft.text : query;
  const [isAlerting, setAlerting] = useState(false);
  const result = usePromql({ query, ...PARAMS[display] });
  const fault = result.error instanceof ApiError ? result.error.message : undefined;

  function run(): void {
    if (encodeURIComponent(text).length > LONGEST_IN_URL) {
      return attempt(Promise.reject(new Error('This query is too long for the address of a page.')));
    }
    drafts.setState({ draft: undefined });
    if (text === query) void refreshRoute('GET /api/promql');
    else setParams({ query: text.trim() && text });
  }

  const header = (
    <>
      <Button variant="primary" icon={Play} disabled={text.trim() === ''} onClick={run}>
        Run
      </Button>
      <span className="faint spacer truncate">{RUN_KEY}</span>
      <Segmented
        label="Show as"
        value={display}
        options={DISPLAYS}
        onChange={(show) => setParams({ show }, { replace: true })}
      />
      <Button
        variant="ghost"
        icon={BellPlus}
        disabled={!result.data || text !== query}
        onClick={() => setAlerting(true)}
      >
        Alert
      </Button>
      <PinButton chart={queryPin(query)} disabled={!result.data || text !== query} />
    </>
  );
  return (
    <Pane label="PromQL" header={header}>
      <PromqlEditor
        text={text}
        fault={text === query ? fault : undefined}
        onChange={(edited) => drafts.setState({ draft: { of: query, text: edited } })}
        onRun={run}
      />
      <div className="pane-body promql-result" role="region" aria-label="Result" tabIndex={0}>
        {query === '' && <Introduction />}
        {fault && (
          <pre role="alert" className="query-error mono">
            {fault}
          </pre>
        )}
        {query !== '' && !fault && (
          <Loaded query={result}>
            {(answer) => (
              <>
                {answer.notes.map((note) => (
                  <p key={note} className="metric-note warning-text">
                    {note}
                  </p>
                ))}
                {display === 'chart' ? <ResultChart answer={answer} /> : <ResultTable answer={answer} />}
              </>
            )}
          </Loaded>
        )}
      </div>
      {isAlerting && (
        <RuleDialog draft={{ promql: query }} onSaved={() => goTo('alerts')} onClose={() => setAlerting(false)} />
      )}
    </Pane>
  );
}

function Introduction(): ReactNode {
  const action = <Button onClick={() => setParams({ query: ALL_METRICS, show: 'table' })}>List the metrics</Button>;
  return (
    <EmptyState icon={SquareFunction} title="Try a query before production does" action={action}>
      Metrics have the names that Prometheus would give them. Start typing one, or take a chart’s query from its PromQL
      button.
    </EmptyState>
  );
}
