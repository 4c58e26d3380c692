import { randomUUID } from 'node:crypto';
import { version } from '../../../../package.json';
import { groupsOf } from '../../../otlp/batch';
import type { Batch } from '../../../otlp/model';

/** The resource of the collector's own telemetry, before the config adds to it. */
export const IDENTITY = {
  'service.name': 'spanlight',
  'service.version': version,
  'service.instance.id': randomUUID(),
};

export const OWN_SCOPE = 'spanlight/collector';

/** Told by the scope, which no config changes. It holds for any Spanlight, so two can't feed on each other either. */
export function isOwnTelemetry(batch: Batch): boolean {
  return groupsOf(batch).every(({ scopes }) => scopes.every(({ scope }) => scope.name === OWN_SCOPE));
}
