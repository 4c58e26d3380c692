/** Sums the statuses of components up for their pipelines, and those for the collector. */
import { Refused } from '../../component/net/refused';
import type { ComponentStatus, Status } from '../../component/telemetry/status';
import type { ComponentHealth } from './config';

export interface Report {
  healthy: boolean;
  status: `Status${Status}`;
  error?: string;
  status_time: Date;
  components?: Record<string, Report>;
}

/** Nothing, if there is no such pipeline. The name '' stands for the whole collector. */
export function reportOn(pipeline: string, statuses: ComponentStatus[], settings: ComponentHealth): Report | undefined {
  const groups: Record<string, Record<string, Report>> = {};
  for (const each of statuses) {
    const group = (groups[each.pipeline === undefined ? 'extensions' : `pipeline:${each.pipeline}`] ??= {});
    group[`${each.kind}:${each.id}`] = componentReport(each, settings);
  }
  const sums = Object.fromEntries(Object.entries(groups).map(([name, group]) => [name, sumUp(group, settings)]));
  return pipeline === '' ? sumUp(sums, settings) : sums[`pipeline:${pipeline}`];
}

export function isServing({ status }: Report): boolean {
  return status !== 'StatusStarting' && status !== 'StatusStopping';
}

function componentReport({ status, error, sinceMs }: ComponentStatus, settings: ComponentHealth): Report {
  const isOverdue = settings.include_recoverable_errors && Date.now() - sinceMs >= settings.recovery_duration;
  const fails =
    status === 'PermanentError' ? settings.include_permanent_errors : status === 'RecoverableError' && isOverdue;
  return { healthy: !fails, status: `Status${status}`, error, status_time: new Date(sinceMs) };
}

/** The error that counts against health goes first. Of equals, the oldest error does, or else the latest news. */
function sumUp(components: Record<string, Report>, settings: ComponentHealth): Report {
  const errors: Report['status'][] = ['StatusPermanentError', 'StatusRecoverableError'];
  if (settings.include_recoverable_errors && !settings.include_permanent_errors) errors.reverse();
  const order = ['StatusStopping', 'StatusStarting', ...errors, 'StatusOK'];
  const reports = Object.values(components).sort(
    (a, b) =>
      order.indexOf(a.status) - order.indexOf(b.status) ||
      (a.status_time.getTime() - b.status_time.getTime()) * (errors.includes(a.status) ? 1 : -1),
  );
  const [first = { status: 'StatusStarting' as const, status_time: new Date() }] = reports;
  return { ...first, healthy: reports.every(({ healthy }) => healthy), components };
}

/** The health protocol asks for gRPC's NOT_FOUND, where an unknown method is UNIMPLEMENTED. */
export class UnknownPipeline extends Refused {
  override readonly status = { http: 404, grpc: 5 };

  constructor() {
    super('notFound', 'there is no such pipeline', 'Name one of service::pipelines, or none for the whole collector.');
  }
}
