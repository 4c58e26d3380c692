import { toAttributes } from '../../../otlp/attributes';
import { newLogRecord, newSpan, newSpanEvent, newSpanLink } from '../../../otlp/create';
import { SPAN_KINDS, STATUS_ERROR } from '../../../otlp/model';
import type { LogRecord, Span } from '../../../otlp/model';
import { severityFromText } from '../../../otlp/severity';
import type { SeverityLevel } from '../../../otlp/severity';
import type { Fields, InstrumentName, Measurement } from './instruments';
import type { Random } from './random';
import type { Reported, Service } from './services';

const SAMPLED = 1;

/** All the telemetry that one visit to the shop gives rise to. */
export interface Recording {
  random: Random;
  spans: Reported<Span>[];
  logs: Reported<LogRecord>[];
  measurements: Measurement[];
}

export interface Failure {
  type: string;
  message: string;
  stacktrace: string;
}

type Kind = (typeof SPAN_KINDS)[number];
export type Step = (operation: Operation) => void;

export function nanos(milliseconds: number): bigint {
  return BigInt(Math.round(milliseconds * 1000)) * 1000n;
}

/** A span being acted out. Its end time is its clock, which moves on as it works and waits for its children. */
export class Operation {
  readonly span: Span;
  readonly random: Random;

  constructor(
    private readonly recording: Recording,
    readonly service: Service,
    kind: Kind,
    name: string,
    startTime: bigint,
    parent?: Span,
  ) {
    this.random = recording.random;
    this.span = {
      ...newSpan(),
      traceId: parent?.traceId ?? this.random.hex(16),
      spanId: this.random.hex(8),
      parentSpanId: parent?.spanId ?? '',
      flags: SAMPLED,
      kind: SPAN_KINDS.indexOf(kind),
      name,
      startTime,
      endTime: startTime,
    };
    recording.spans.push({ service, item: this.span });
  }

  get hasFailed(): boolean {
    return this.span.statusCode === STATUS_ERROR;
  }

  get seconds(): number {
    return Number(this.span.endTime - this.span.startTime) / 1e9;
  }

  set(attributes: Fields): this {
    this.span.attributes.push(...toAttributes(attributes));
    return this;
  }

  work(medianMs: number, spread?: number): this {
    this.span.endTime += nanos(this.random.around(medianMs, spread));
    return this;
  }

  /** Runs a child span to its end. */
  child(kind: Kind, name: string, step: Step, service = this.service): Operation {
    this.work(0.15);
    const child = new Operation(this.recording, service, kind, name, this.span.endTime, this.span);
    step(child);
    this.span.endTime = child.span.endTime;
    this.work(0.1);
    return child;
  }

  /** Starts the steps together and waits for the slowest. */
  parallel(...steps: (() => void)[]): void {
    const start = this.span.endTime;
    let end = start;
    for (const step of steps) {
      this.span.endTime = start;
      step();
      if (this.span.endTime > end) end = this.span.endTime;
    }
    this.span.endTime = end;
  }

  /** The root of a new trace that links back to this span. */
  followedBy(service: Service, name: string, delayMs: number): Operation {
    const next = new Operation(this.recording, service, 'consumer', name, this.span.endTime + nanos(delayMs));
    next.span.links.push({ ...newSpanLink(), traceId: this.span.traceId, spanId: this.span.spanId, flags: SAMPLED });
    return next;
  }

  event(name: string, attributes: Fields): void {
    this.span.events.push({ ...newSpanEvent(), name, time: this.span.endTime, attributes: toAttributes(attributes) });
  }

  fail(type: string, message = ''): void {
    this.span.statusCode = STATUS_ERROR;
    this.span.statusMessage = message;
    this.set({ 'error.type': type });
  }

  /** Fails with an exception, which is recorded on the span and logged. */
  raise({ type, message, stacktrace }: Failure): void {
    const exception = { 'exception.type': type, 'exception.message': message, 'exception.stacktrace': stacktrace };
    this.event('exception', exception);
    this.log('error', message, exception);
    this.fail(type, message);
  }

  log(level: SeverityLevel, body: string | Fields, attributes: Fields = {}): void {
    const { traceId, spanId, endTime } = this.span;
    const item: LogRecord = {
      ...newLogRecord(),
      time: endTime,
      observedTime: endTime,
      severityNumber: severityFromText(level),
      severityText: level.toUpperCase(),
      body: typeof body === 'string' ? body : { entries: toAttributes(body) },
      attributes: toAttributes(attributes),
      flags: SAMPLED,
      traceId,
      spanId,
    };
    this.recording.logs.push({ service: this.service, item });
  }

  measure(name: InstrumentName, value: number | bigint, attributes: Fields = {}): void {
    const { service, span } = this;
    this.recording.measurements.push({ name, service, attributes, value, time: span.endTime, span });
  }
}
