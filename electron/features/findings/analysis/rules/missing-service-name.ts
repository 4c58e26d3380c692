import type { Signal } from '../../../../otlp/model';
import { groupBy } from '../../../../shared/group-by';
import { totalCount, unitOf } from '../finding';
import type { Rule } from '../finding';

/** What one source sent of one signal. */
export interface Sender {
  service: string;
  signal: Signal;
  /** Whether its resource names an SDK or a service. */
  isProgram: boolean;
  count: number;
  key: number;
}

/** Metrics that describe a host belong to no service. */
const lacksName = ({ service, signal, isProgram }: Sender): boolean =>
  /^unknown_service(?::|$)/.test(service) && (isProgram || signal !== 'metrics');

export const missingServiceName: Rule<{ senders: Sender[] }> = {
  id: 'missing-service-name',
  level: 'warning',
  find: ({ senders }) =>
    [...groupBy(senders.filter(lacksName), ({ service }) => service)].map(([service, unnamed]) => ({
      subject: [service],
      title: `A service has no name, and shows as ${service}`,
      services: [service],
      count: totalCount(unnamed),
      unit: unitOf(unnamed),
      why: 'Every unnamed program is merged under this name in searches, charts and the service map.',
      fix: 'Start it with `OTEL_SERVICE_NAME=my-service`, or set `service.name` on the SDK’s resource.',
      examples: unnamed.map(({ key }) => ({ key })),
    })),
};
