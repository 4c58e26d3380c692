import { Route, SearchX } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { JourneyResponse } from '../../../../electron/features/pipeline/contract';
import { padTraceId } from '../../../../electron/otlp/ids';
import { setParams } from '../../../state/location';
import { useApi } from '../../../state/queries';
import { Badge, Button } from '../../../ui/controls/controls';
import { formatCount, plural } from '../../../ui/format';
import { Pane, Section } from '../../../ui/layout/Pane';
import { EmptyState } from '../../../ui/layout/states';
import { Loaded } from '../../common/query-states';
import { openTrace } from '../../common/values/ValueMenu';
import { LIVE } from '../queries';
import { closePane, showPane } from '../selection';
import { journeySentence } from '../wording';

/** Finds the id in a `traceparent` header, a URL or a log line too. */
function traceIdIn(text: string): string | undefined {
  const id = /(?<![\da-f])[\da-f]{32}(?![\da-f])/i.exec(text) ?? /^[\da-f]{16}$/i.exec(text.trim());
  return id ? padTraceId(id[0]) : undefined;
}

function PipelineJourney({ pipeline }: { pipeline: JourneyResponse['pipelines'][number] }): ReactNode {
  const { id, spansIn, spansOut, steps, exporters } = pipeline;
  return (
    <Section title={`Pipeline ${id}`}>
      <p className="upshot">{journeySentence(pipeline)}</p>
      <ol className="journey">
        <li>
          <span className="spacer">Received</span>
          <span className="muted">{plural(spansIn, 'span')}</span>
        </li>
        {steps.map(({ processor, spansOut: passed, spansDropped, reason }) => (
          <li key={processor} className={spansDropped > 0 ? 'lossy' : undefined}>
            <span className="spacer truncate">
              <button
                type="button"
                className="link"
                onClick={() => showPane({ pipeline: id, kind: 'processor', step: processor })}
              >
                {processor}
              </button>
            </span>
            {spansDropped > 0 && <Badge tone="warning">{formatCount(spansDropped)} dropped</Badge>}
            <span className="muted">{formatCount(passed)} passed</span>
            {reason && <code>{reason}</code>}
          </li>
        ))}
        <li className={spansOut === 0 ? 'unreached' : undefined}>
          <span className="spacer truncate">{exporters.join(', ')}</span>
          <span className="muted">{spansOut === 0 ? 'not reached' : plural(spansOut, 'span')}</span>
        </li>
      </ol>
    </Section>
  );
}

function Journey({ traceId }: { traceId: string }): ReactNode {
  const query = useApi('GET /api/pipelines/traces/{traceId}', { ...LIVE, params: { traceId } });
  return (
    <Loaded query={query}>
      {({ pipelines }) =>
        pipelines.length === 0 ? (
          <EmptyState icon={SearchX} title="No pipeline has seen it lately">
            It was never sent, a receiver refused it, or it came before the last 10,000 traces or the last start.
          </EmptyState>
        ) : (
          <div className="pane-body">
            {pipelines.map((pipeline) => (
              <PipelineJourney key={pipeline.id} pipeline={pipeline} />
            ))}
            {pipelines.some(({ spansOut, exporters }) => spansOut > 0 && exporters.includes('viewer')) && (
              <div className="section">
                <Button onClick={() => openTrace(traceId)}>Open the trace</Button>
              </div>
            )}
          </div>
        )
      }
    </Loaded>
  );
}

export function JourneyPane({ trace }: { trace: string }): ReactNode {
  const [typed, setTyped] = useState({ text: trace, trace });
  const text = typed.trace === trace ? typed.text : trace;
  const traceId = traceIdIn(text);
  function onType(next: string): void {
    const found = traceIdIn(next) ?? '';
    setTyped({ text: next, trace: found });
    setParams({ pane: 'trace', trace: found }, { replace: true });
  }
  return (
    <Pane label="Trace journey" header={<h2 className="spacer">Where did my trace go?</h2>} onClose={closePane}>
      <div className="section">
        <input
          className="text-input mono"
          aria-label="Trace id"
          placeholder="Paste a trace id"
          autoFocus={trace === ''}
          spellCheck={false}
          value={text}
          onChange={(event) => onType(event.target.value)}
        />
      </div>
      {traceId ? (
        <Journey traceId={traceId} />
      ) : (
        <EmptyState icon={Route} title={text ? 'There is no trace id in this' : 'Follow a trace through the pipeline'}>
          A trace id is 32 hex digits. A traceparent header or a log line that holds one will do.
        </EmptyState>
      )}
    </Pane>
  );
}
