import { retirementNotice } from '../../component/schema/retirement';
import type { Kind } from '../document';
import { valueAt } from '../plain';

const RETIRED_EXPORTERS = ['jaeger_thrift', 'opencensus'];

/** For a component that the Collector has removed: that it has, and what to write in its place. */
export function retirementOf(kind: Kind, type: string, section: unknown): string | undefined {
  if (kind !== 'exporters' || !RETIRED_EXPORTERS.includes(type)) return undefined;
  const endpoint = valueAt(section, ['endpoint']);
  const isInsecure = [['tls', 'insecure'], ['insecure']].some((path) => valueAt(section, path) === true);
  return retirementNotice(type, typeof endpoint === 'string' ? endpoint : '', isInsecure);
}
