import '../common/values/readable.css';
import { ChartGantt, ScrollText } from 'lucide-react';
import type { ReactNode } from 'react';
import { firstLine } from '../../../electron/features/errors/analysis/error-text';
import type { ErrorGroup, ErrorOccurrence, ErrorsResponse } from '../../../electron/features/errors/contract';
import { goTo } from '../../state/location';
import { Badge, Button, IconButton } from '../../ui/controls/controls';
import { formatDuration, formatTime, plural } from '../../ui/format';
import { Field, Pane, Section } from '../../ui/layout/Pane';
import { openTrace, ServiceName, ServiceValue } from '../common/values/ValueMenu';
import { FrameLink } from '../source/CodeLocation';
import { StackTrace } from '../source/StackTrace';
import { Sparkline } from './Sparkline';

const KIND_NAMES = { exception: 'Exception', failure: 'Failed span' };

export const titleOf = ({ type, kind }: ErrorGroup): string => type || KIND_NAMES[kind];

const openLog = (key: number | undefined): void => goTo('logs', { log: key });

export function openOccurrence({ signal, key, traceId, spanId }: ErrorOccurrence): void {
  if (signal === 'logs') openLog(key);
  else openTrace(traceId, spanId);
}

function Occurrence({ occurrence }: { occurrence: ErrorOccurrence }): ReactNode {
  const { signal, logKey, traceId, spanId, spanName, service, time, message } = occurrence;
  const Icon = signal === 'logs' ? ScrollText : ChartGantt;
  return (
    <li className="error-occurrence">
      <button type="button" onClick={() => openOccurrence(occurrence)}>
        <Icon className="faint" />
        <span className="truncate link">{signal === 'logs' ? 'Log record' : spanName || 'No name'}</span>
        <ServiceName service={service} />
        <span className="faint">{formatTime(time)}</span>
        {message !== spanName && <span className="truncate muted error-note">{firstLine(message)}</span>}
      </button>
      {signal === 'logs'
        ? traceId && <IconButton icon={ChartGantt} label="Open its trace" onClick={() => openTrace(traceId, spanId)} />
        : logKey !== undefined && <IconButton icon={ScrollText} label="Open its log" onClick={() => openLog(logKey)} />}
    </li>
  );
}

interface ErrorPaneProps {
  group: ErrorGroup;
  timeline: ErrorsResponse['timeline'];
}

function Trend({ group: { counts }, timeline: { startTime, stepNs } }: ErrorPaneProps): ReactNode {
  const timeAt = (bin: number): string => formatTime(String(BigInt(startTime) + BigInt(bin * stepNs)));
  return (
    <div className="error-chart">
      <Sparkline counts={counts} describe={(bin) => `${plural(counts[bin] ?? 0, 'time')} from ${timeAt(bin)}`} />
      <div className="faint">
        <span>{timeAt(0)}</span>
        <span>{formatDuration(stepNs)} a bar</span>
        <span>{timeAt(counts.length)}</span>
      </div>
    </div>
  );
}

export function ErrorPane({ group, timeline }: ErrorPaneProps): ReactNode {
  const { kind, message, count, frame, stack, services, firstTime, lastTime, isNew, recent } = group;
  const [latest] = recent;
  const header = (
    <>
      <Badge tone="error">{KIND_NAMES[kind]}</Badge>
      {isNew && <Badge tone="accent">New since the previous session</Badge>}
      <span className="spacer" />
      {latest && (
        <Button icon={latest.signal === 'logs' ? ScrollText : ChartGantt} onClick={() => openOccurrence(latest)}>
          Open the latest
        </Button>
      )}
    </>
  );
  return (
    <Pane label="Error" header={header}>
      <div className="pane-body error-detail">
        <div className="error-heading">
          <h2>{titleOf(group)}</h2>
          {message && <p>{message}</p>}
          <dl className="fields">
            {frame && (
              <Field name="Thrown in">
                <FrameLink frame={frame} />
              </Field>
            )}
            <Field name={services.length > 1 ? 'Services' : 'Service'}>
              <div className="error-services">
                {services.map((service) => (
                  <ServiceValue key={service} service={service} />
                ))}
              </div>
            </Field>
            <Field name="Seen">
              {count === 1
                ? `Once, at ${formatTime(lastTime)}`
                : `${plural(count, 'time')}, from ${formatTime(firstTime)} to ${formatTime(lastTime)}`}
            </Field>
          </dl>
          {count > 1 && <Trend group={group} timeline={timeline} />}
        </div>
        {stack && (
          <Section title="Stack trace">
            <div className="readable">
              <StackTrace text={stack} />
            </div>
          </Section>
        )}
        <Section title="Recent occurrences">
          <ul>
            {recent.map((occurrence, index) => (
              <Occurrence key={index} occurrence={occurrence} />
            ))}
          </ul>
        </Section>
      </div>
    </Pane>
  );
}
