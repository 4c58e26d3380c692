import type { Endpoint } from '../../collector/component/endpoints/endpoint';
import { messageOf } from '../../shared/errors';
import { totalOf } from '../../store/rows/counts';
import type { Session } from '../../store/sessions/session';
import type { EndpointView } from '../pipeline/contract';
import type { EngineContext } from './context';
import type { PreviousSessionResponse, Status } from './contract';

export function endpointView({ id, component, spec, port, otherHosts, failure }: Endpoint): EndpointView {
  const others = otherHosts.length > 0 && { otherHosts };
  return {
    id,
    component,
    protocol: spec.protocol,
    host: spec.address.host,
    ...others,
    port,
    tls: spec.tls ?? false,
    failure,
  };
}

export function statusView(context: EngineContext, session: Session): Status {
  const { collector, sessions, activity, notices, version } = context;
  return {
    sessionId: session.id,
    counts: session.counts(),
    storedBytes: sessions.storedBytes(session.id),
    itemsPerSecond: activity.itemsPerSecond,
    endpoints: collector.endpoints.map(endpointView),
    refusals: collector.refusals.list(),
    notices: notices.list(),
    firingAlerts: context.alerts.firing(),
    demoRunning: context.demo.isRunning,
    version,
    startedAtMs: activity.startedAtMs,
  };
}

export async function previousSessionView({ sessions, notices }: EngineContext): Promise<PreviousSessionResponse> {
  const past = sessions.list().filter(({ id }) => !sessions.isLive(id));
  const capturesFirst = past.toSorted((a, b) => Number(a.origin === 'import') - Number(b.origin === 'import'));
  for (const { id, name, origin, createdAtMs, counts: saved } of capturesFirst) {
    try {
      // A session that a crash ended has no saved counts.
      const counts = saved ?? (await sessions.get(id)).counts();
      if (totalOf(counts) > 0) return { session: { id, name, origin, createdAtMs, counts } };
    } catch (error) {
      notices.show({ id: `session-${id}`, level: 'warning', message: messageOf(error) });
    }
  }
  return {};
}
