import { ChartGantt, UnfoldVertical } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { LogDetail } from '../../../electron/features/logs/contract';
import { setParams, useParam } from '../../state/location';
import { useApi } from '../../state/queries';
import { Button, Segmented } from '../../ui/controls/controls';
import { formatExactTime, formatTime } from '../../ui/format';
import { Field, Pane, Section } from '../../ui/layout/Pane';
import { useShortcut } from '../../ui/shortcuts';
import { Loaded } from '../common/query-states';
import { Severity } from '../common/Severity';
import { ReadableValues, stacksOfLog } from '../common/values/ReadableValues';
import { AttributesSection, CopyJson, SourceSections, TextField } from '../common/values/sections';
import { openTrace, ServiceValue, SpanIdValue, TraceIdValue } from '../common/values/ValueMenu';
import { ValueTree } from '../common/values/ValueTree';
import { CodeSection } from '../source/CodeLocation';
import { jsonTree } from './json-body';

const BODY_FORMS = [
  { value: 'tree', label: 'Tree' },
  { value: 'text', label: 'Text' },
];

function Body({ log: { body, message } }: { log: LogDetail }): ReactNode {
  const tree = useMemo(() => (body.type === 'string' ? jsonTree(body.text) : undefined), [body]);
  const form = useParam('body') === 'text' ? 'text' : 'tree';
  const choose = (next: string): void => setParams({ body: next === 'text' ? next : '' }, { replace: true });
  const shown = (form === 'tree' && tree) || body;
  const actions = (
    <div className="inline">
      {tree && <Segmented label="Show the body as" value={form} options={BODY_FORMS} onChange={choose} />}
      <CopyJson name="body" value={shown} />
    </div>
  );
  return (
    <Section title="Body" action={actions}>
      {message === undefined ? (
        <ValueTree value={shown} field="body" />
      ) : (
        <dl className="fields">
          <Field name="Message">
            <ValueTree value={{ type: 'string', text: message }} field="body" />
          </Field>
          <Field name="Template">
            <ValueTree value={body} field="body" />
          </Field>
        </dl>
      )}
    </Section>
  );
}

function Stacks({ log }: { log: LogDetail }): ReactNode {
  const stacks = useMemo(() => stacksOfLog(log), [log]);
  return (
    stacks.length > 0 && (
      <Section title="Stack trace">
        <ReadableValues values={stacks} />
      </Section>
    )
  );
}

function Overview({ log }: { log: LogDetail }): ReactNode {
  const severity =
    log.severityNumber > 0 ? `${log.severityText || log.level} (${log.severityNumber})` : log.severityText;
  const hasNoTime = log.recordTime === '0' && log.observedTime === '0';
  return (
    <Section title="Overview">
      <dl className="fields">
        <Field name="Service">
          <ServiceValue service={log.source.service} />
        </Field>
        {log.recordTime !== '0' && <TextField name="Time" value={formatExactTime(log.recordTime)} />}
        {hasNoTime && <TextField name="Arrived" value={formatExactTime(log.time)} />}
        {log.observedTime !== '0' && <TextField name="Observed" value={formatExactTime(log.observedTime)} />}
        <TextField name="Severity" value={severity} />
        <TextField name="Logger" value={log.source.scope.name} field="scope" />
        <TextField name="Event" value={log.eventName} field="name" />
        {log.traceId && (
          <Field name="Trace ID">
            <TraceIdValue traceId={log.traceId} />
          </Field>
        )}
        {log.spanId && (
          <Field name="Span ID">
            <SpanIdValue traceId={log.traceId} spanId={log.spanId} />
          </Field>
        )}
        <TextField name="Pipeline" value={log.source.pipeline} field="pipeline" />
      </dl>
    </Section>
  );
}

function Heading({ log }: { log: LogDetail }): ReactNode {
  const showAround = (): void => setParams({ around: log.key });
  const goToSpan = (): void => openTrace(log.traceId, log.spanId);
  useShortcut('a', 'Show the lines around the log', showAround);
  useShortcut('t', 'Go to the log’s span', () => log.traceId && goToSpan());
  return (
    <>
      <Severity level={log.level} />
      <h2 className="spacer truncate">{formatTime(log.time)}</h2>
      <Button icon={UnfoldVertical} onClick={showAround}>
        Lines around
      </Button>
      {log.traceId && (
        <Button icon={ChartGantt} onClick={goToSpan}>
          {log.spanId ? 'Go to span' : 'Go to trace'}
        </Button>
      )}
    </>
  );
}

export function LogPane({ logKey, onClose }: { logKey: string; onClose: () => void }): ReactNode {
  const query = useApi('GET /api/logs/{key}', { params: { key: logKey }, keepPrevious: true });
  return (
    <Pane
      label="Log detail"
      onClose={onClose}
      header={query.data ? <Heading log={query.data} /> : <span className="spacer" />}
    >
      <Loaded query={query}>
        {(log) => (
          <div key={log.key} className="pane-body">
            <Body log={log} />
            <Stacks log={log} />
            <CodeSection attributes={log.attributes} />
            <Overview log={log} />
            <AttributesSection title="Attributes" of={log} searchScope="attr" />
            <SourceSections source={log.source} />
          </div>
        )}
      </Loaded>
    </Pane>
  );
}
