/** Each start of the app begins an empty session, so the data looks lost. This says where it is. */
import type { Counts } from '../../features/common/contract';
import { padTraceId } from '../../otlp/ids';
import { describeCounts } from '../output/cells';
import type { Connection } from './connection';

/** What is about to be read. With neither, it is anything. */
export interface Wanted {
  kind?: keyof Counts;
  trace?: string;
}

const NOUNS: Record<keyof Counts, string> = { spans: 'spans', logs: 'logs', metricPoints: 'metrics' };

const isEmpty = (counts: Counts): boolean => !Object.values(counts).some(Boolean);

/** A faulty id is in no session, and the request that follows says what is wrong with it. */
async function hasTrace(api: Connection, trace: string, session?: string): Promise<boolean> {
  if (!/^[0-9a-f]{1,32}$/i.test(trace)) return false;
  const q = `trace_id=${padTraceId(trace)}`;
  return (await api.call('GET /api/traces', { params: { session, q, limit: 1 } })).total > 0;
}

/**
 * Speaks up when the live session is empty, or lacks what is wanted while the previous one has it. `howToRead` gives
 * the advice for a session's id.
 */
export async function previousSessionHint(
  api: Connection,
  { kind, trace }: Wanted,
  howToRead: (id: string) => string,
): Promise<string | undefined> {
  if (!api.isAppRunning) return undefined;
  const { counts: live } = await api.call('GET /api/status');
  const isLacking = isEmpty(live) || (trace ? !(await hasTrace(api, trace)) : kind && live[kind] === 0);
  if (!isLacking) return undefined;
  // The running app may be of an earlier version, without this route.
  const answer = await api.call('GET /api/previous-session').catch(() => undefined);
  if (!answer?.session) return undefined;
  const { id, name, origin, counts } = answer.session;
  const session = `${origin === 'import' ? 'imported' : 'previous'} session${name ? ` ${JSON.stringify(name)}` : ''}`;
  const holds = `The ${session} holds ${describeCounts(counts)}: ${howToRead(id)}`;
  if (isEmpty(live)) return `The live session is empty. ${holds}`;
  if (trace) return (await hasTrace(api, trace, id)) ? `That trace is in the ${session}: ${howToRead(id)}` : undefined;
  return kind && counts[kind] > 0 ? `The live session has no ${NOUNS[kind]}. ${holds}` : undefined;
}
