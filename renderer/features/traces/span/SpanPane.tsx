import './span.css';
import { Unlink } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TraceFinding } from '../../../../electron/features/findings/contract';
import type { Repeats } from '../../../../electron/features/traces/analysis/folding';
import { summariseSpan } from '../../../../electron/features/traces/analysis/span-summary';
import { totalLength } from '../../../../electron/features/traces/analysis/span-timing';
import type { SpanDetail, SpanRow } from '../../../../electron/features/traces/contract';
import { setParams } from '../../../state/location';
import { useApi } from '../../../state/queries';
import { Badge } from '../../../ui/controls/controls';
import { formatDuration, formatExactTime } from '../../../ui/format';
import { Field, Pane, Section } from '../../../ui/layout/Pane';
import { EmptyState } from '../../../ui/layout/states';
import { Loaded } from '../../common/query-states';
import { readableValues, ReadableValues } from '../../common/values/ReadableValues';
import { AttributesSection, SourceSections, TextField } from '../../common/values/sections';
import { ServiceDot, ServiceValue, SpanIdValue } from '../../common/values/ValueMenu';
import { ValueTree } from '../../common/values/ValueTree';
import { CodeSection } from '../../source/CodeLocation';
import { warningsOf, type SpanTreeRow } from '../span-warnings';
import { spanName, type TraceModel } from '../trace-model';
import { describeFlags } from './span-flags';
import { SpanNotes } from './SpanNotes';
import { SpanEvents, SpanExceptions, SpanLinks, SpanLogs } from './SpanSections';

interface SpanPaneProps {
  trace: TraceModel;
  row: SpanTreeRow;
  /** The span stands for these, when their row is the one selected. */
  repeats?: Repeats;
  findings: TraceFinding[];
}

const close = (): void => setParams({ span: undefined });

function Overview({ span }: { span: SpanDetail }): ReactNode {
  const { traceId, parentSpanId } = span;
  return (
    <Section title="Overview">
      <dl className="fields">
        <Field name="Service">
          <ServiceValue service={span.source.service} />
        </Field>
        <TextField name="Name" value={span.name} field="name" />
        <TextField name="Kind" value={span.kind} field="kind" />
        <TextField name="Status" value={span.status} field="status" />
        {span.status !== 'error' && <TextField name="Status message" value={span.statusMessage} />}
        <TextField name="Start" value={formatExactTime(span.startTime)} />
        <TextField name="End" value={formatExactTime(span.endTime)} />
        <Field name="Span ID">
          <SpanIdValue traceId={traceId} spanId={span.spanId} />
        </Field>
        {parentSpanId && (
          <Field name="Parent ID">
            <SpanIdValue traceId={traceId} spanId={parentSpanId} />
          </Field>
        )}
        <TextField name="Trace state" value={span.traceState} />
        <TextField name="Flags" value={describeFlags(span.flags, 'parent')} />
        <TextField name="Pipeline" value={span.source.pipeline} field="pipeline" />
      </dl>
    </Section>
  );
}

function Summary({ span }: { span: SpanDetail }): ReactNode {
  const texts = span.attributes.flatMap(({ key, value }) => ('text' in value ? [[key, value.text] as const] : []));
  const summary = summariseSpan(new Map(texts));
  if (!summary) return null;
  return (
    <p className="span-summary">
      <Badge tone="accent">{summary.kind}</Badge> <span className="mono">{summary.text}</span>
    </p>
  );
}

function Contents({ span }: { span: SpanDetail }): ReactNode {
  const readable = readableValues(span.attributes);
  return (
    <div>
      {readable.length > 0 && (
        <Section title="Formatted">
          <ReadableValues values={readable} />
        </Section>
      )}
      <CodeSection attributes={span.attributes} />
      <AttributesSection title="Attributes" of={span} searchScope="attr" />
      <SpanEvents span={span} />
      <SpanLogs span={span} />
      <SpanLinks span={span} />
    </div>
  );
}

function SpanBody({ row, spanKey, notes }: { row: SpanTreeRow; spanKey: number; notes: ReactNode }): ReactNode {
  const query = useApi('GET /api/spans/{key}', { params: { key: spanKey }, keepPrevious: true });
  return (
    <Loaded query={query}>
      {(span) => (
        <div key={span.key} className="pane-body">
          <Summary span={span} />
          {span.status === 'error' && span.statusMessage && (
            <div className="span-note error mono">
              <ValueTree value={{ type: 'string', text: span.statusMessage }} />
            </div>
          )}
          {notes}
          {warningsOf(row).map(({ label, explanation }) => (
            <p key={label} className="span-note">
              {explanation}
            </p>
          ))}
          <SpanExceptions span={span} />
          <div className="span-columns">
            <Contents span={span} />
            <div>
              <Overview span={span} />
              <SourceSections source={span.source} />
            </div>
          </div>
        </div>
      )}
    </Loaded>
  );
}

function Heading({ trace, row, span }: Pick<SpanPaneProps, 'trace' | 'row'> & { span: SpanRow }): ReactNode {
  const times = {
    duration: span.durationNs,
    self: trace.selfNs[row.index] ?? 0,
    critical: totalLength(trace.path.get(row)),
    starts: span.offsetNs,
  };
  return (
    <>
      <ServiceDot service={span.service} />
      <h2 className="truncate">{spanName(span)}</h2>
      {span.status === 'error' && <Badge tone="error">error</Badge>}
      <dl className="span-times spacer">
        {Object.entries(times).map(([name, nanos]) => (
          <div key={name}>
            <dt>{name}</dt> <dd>{nanos === 0 ? '0' : formatDuration(nanos)}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}

export function SpanPane({ trace, row, repeats, findings }: SpanPaneProps): ReactNode {
  const { span } = row;
  return (
    <Pane
      label="Span detail"
      onClose={close}
      header={span ? <Heading trace={trace} row={row} span={span} /> : <h2 className="spacer">Missing parent</h2>}
    >
      {span ? (
        <SpanBody
          row={row}
          spanKey={span.key}
          notes={<SpanNotes spanKey={span.key} repeats={repeats} findings={findings} />}
        />
      ) : (
        <EmptyState icon={Unlink} title="This span has not arrived">
          It may still be running, or have been dropped, or come from a service that exports elsewhere.
        </EmptyState>
      )}
    </Pane>
  );
}
