import { ArrowUpRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AttributesView, Nanos } from '../../../../electron/features/common/contract';
import { logLine } from '../../../../electron/features/logs/analysis/log-line';
import type { SpanDetail } from '../../../../electron/features/traces/contract';
import { attributeKey } from '../../../../electron/store/search/syntax/terms';
import { goTo } from '../../../state/location';
import { useApi } from '../../../state/queries';
import { formatDuration, nanosBetween, plural } from '../../../ui/format';
import { Field, Section } from '../../../ui/layout/Pane';
import { IsInnerValue } from '../../common/component-forms';
import { Severity } from '../../common/Severity';
import { readableValues, ReadableValues } from '../../common/values/ReadableValues';
import { Dropped, TextField } from '../../common/values/sections';
import { openTrace, SpanIdValue, spanLogsSearch, TraceIdValue } from '../../common/values/ValueMenu';
import { AttributeList } from '../../common/values/ValueTree';
import { describeFlags } from './span-flags';

const LOGS_SHOWN = 50;

function Offset({ span, time }: { span: SpanDetail; time: Nanos }): ReactNode {
  const offset = nanosBetween(span.startTime, time);
  return (
    <span className="span-offset">
      {offset >= 0 && '+'}
      {formatDuration(offset)}
    </span>
  );
}

const eventField = (key: string): string => (attributeKey(key) === key ? key : `event.${key}`);

function Values({ of }: { of: AttributesView }): ReactNode {
  const readable = readableValues(of.attributes);
  return (
    <>
      <ReadableValues values={readable} />
      <IsInnerValue.Provider value={true}>
        <AttributeList
          attributes={of.attributes.filter(({ key }) => !readable.some((shown) => shown.key === key))}
          fieldOf={'traceId' in of ? undefined : eventField}
        />
      </IsInnerValue.Provider>
      <Dropped count={of.droppedAttributesCount} noun="attribute" />
    </>
  );
}

function Item({ of, children }: { of: AttributesView; children: ReactNode }): ReactNode {
  return (
    <div className="span-item">
      {children}
      <Values of={of} />
    </div>
  );
}

const isException = ({ name }: { name: string }): boolean => name === 'exception';

export function SpanExceptions({ span }: { span: SpanDetail }): ReactNode {
  const exceptions = span.events.filter(isException);
  if (exceptions.length === 0) return null;
  return (
    <Section title="Exceptions" count={exceptions.length}>
      {exceptions.map((event, index) => (
        <div key={index} className="span-exception">
          <Values of={event} />
          <dl className="fields">
            <Field name="Recorded at">
              <Offset span={span} time={event.time} />
            </Field>
          </dl>
        </div>
      ))}
    </Section>
  );
}

export function SpanEvents({ span }: { span: SpanDetail }): ReactNode {
  const events = span.events.filter((event) => !isException(event));
  if (events.length + span.droppedEventsCount === 0) return null;
  return (
    <Section title="Events" count={events.length}>
      {events.map((event, index) => (
        <Item key={index} of={event}>
          <div className="inline">
            <strong className="truncate spacer">{event.name}</strong>
            <Offset span={span} time={event.time} />
          </div>
        </Item>
      ))}
      <Dropped count={span.droppedEventsCount} noun="event" />
    </Section>
  );
}

export function SpanLinks({ span }: { span: SpanDetail }): ReactNode {
  if (span.links.length + span.droppedLinksCount === 0) return null;
  return (
    <Section title="Links" count={span.links.length}>
      {span.links.map((link, index) => (
        <Item key={index} of={link}>
          <button type="button" className="link inline" onClick={() => openTrace(link.traceId, link.spanId)}>
            Follow link{link.traceId !== span.traceId && ' to another trace'} <ArrowUpRight />
          </button>
          <dl className="fields">
            <Field name="Trace ID">
              <TraceIdValue traceId={link.traceId} />
            </Field>
            <Field name="Span ID">
              <SpanIdValue traceId={link.traceId} spanId={link.spanId} />
            </Field>
            <TextField name="Trace state" value={link.traceState} />
            <TextField name="Flags" value={describeFlags(link.flags, 'linked span')} />
          </dl>
        </Item>
      ))}
      <Dropped count={span.droppedLinksCount} noun="link" />
    </Section>
  );
}

export function SpanLogs({ span }: { span: SpanDetail }): ReactNode {
  const q = spanLogsSearch(span.traceId, span.spanId);
  const { data, error } = useApi('GET /api/logs', {
    params: { q, limit: LOGS_SHOWN },
    follows: 'logs',
  });
  if (!data?.total)
    return (
      error && (
        <Section title="Logs">
          <p className="error-text">{error.message}</p>
        </Section>
      )
    );
  return (
    <Section title="Logs" count={data.total}>
      {data.logs.toReversed().map((log) => (
        <button
          key={log.key}
          type="button"
          className="span-log inline"
          onClick={() => goTo('logs', { q, log: log.key })}
        >
          <Severity level={log.level} />
          <span className="mono truncate spacer">{logLine(log)}</span>
          <Offset span={span} time={log.time} />
        </button>
      ))}
      {data.total > data.logs.length && (
        <button type="button" className="link" onClick={() => goTo('logs', { q })}>
          Show all {plural(data.total, 'log')}
        </button>
      )}
    </Section>
  );
}
