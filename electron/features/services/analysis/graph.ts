/** Turns tallies into who calls whom. */
import { groupBy } from '../../../shared/group-by';
import { factOf, inferPeer } from './peers';
import type { Peer } from './peers';
import type { Tally } from './tallies';

/** Spans that stand for calls from one node to another. */
export interface Calls {
  from: string;
  to: string;
  tally: Tally;
  /** The inferred node at either end. */
  peer?: Peer;
}

export const serviceId = (name: string): string => `service:${name}`;

type Sighting = { tally: Tally; peer: Peer | undefined };

/**
 * The service behind an address: the only one that has answered there, or one of that name. So a call that failed to
 * connect, or whose server span is yet to come, does not show as a stranger.
 */
function serviceFinder(outgoing: Sighting[], services: ReadonlySet<string>): (peer: Peer) => string | undefined {
  const answered = groupBy(
    outgoing.filter(({ tally }) => tally.counterpart !== undefined),
    ({ peer }) => peer?.id,
  );
  return ({ id, type, name }) => {
    if (type !== 'external') return undefined;
    const answerers = new Set(answered.get(id)?.map(({ tally }) => tally.counterpart));
    if (answerers.size === 1) return [...answerers][0];
    const host = name.replace(/:\d+$/, '').replace(/\.[^.]+\.svc(\.cluster\.local)?$/, '');
    return [name, host].find((candidate) => services.has(candidate));
  };
}

/** A consumer may name a subscription where its producer named a topic, or name nothing: the producer's name wins. */
function queueOf({ tally, peer }: Sighting, sends: Sighting[] = []): Peer | undefined {
  const own = peer?.type === 'queue' ? peer : undefined;
  if (sends.some((send) => send.peer?.id === own?.id)) return own;
  return sends.find((send) => send.tally.counterpart === tally.service)?.peer ?? own;
}

function incomingCalls(sighting: Sighting, sendsBy: Map<string | undefined, Sighting[]>): Calls[] {
  const { tally } = sighting;
  const to = serviceId(tally.service);
  const queue = tally.isMessage ? queueOf(sighting, sendsBy.get(tally.counterpart)) : undefined;
  if (queue) return [{ from: queue.id, to, tally, peer: queue }];
  return tally.counterpart === undefined ? [] : [{ from: serviceId(tally.counterpart), to, tally }];
}

const isSend = ({ tally, peer }: Sighting): boolean =>
  peer?.type === 'queue' && (tally.isMessage || ['', 'send', 'publish'].includes(factOf(tally.peer, 'action')));

export function callsOf(tallies: Tally[], services: ReadonlySet<string>): Calls[] {
  const sightings = tallies.map((tally) => ({ tally, peer: inferPeer(tally.peer) }));
  const outgoing = sightings.filter(({ tally }) => tally.direction === 'out');
  const sendsBy = groupBy<Sighting, string | undefined>(outgoing.filter(isSend), ({ tally }) => tally.service);
  const incoming = sightings.flatMap((each) => (each.tally.direction === 'in' ? incomingCalls(each, sendsBy) : []));
  const serviceAt = serviceFinder(outgoing, services);

  function outgoingCalls({ tally, peer }: Sighting): Calls[] {
    if (!peer) return [];
    const self = serviceId(tally.service);
    if (isSend({ tally, peer })) return [{ from: self, to: peer.id, tally, peer }];
    if (peer.type === 'queue') {
      // Polling stands for consuming only where no span does that better.
      const isConsumed = incoming.some(({ from, to }) => from === peer.id && to === self);
      return factOf(tally.peer, 'action') === 'receive' && !isConsumed
        ? [{ from: peer.id, to: self, tally, peer }]
        : [];
    }
    // An answered call is counted by the span that answered it.
    if (tally.counterpart !== undefined) return [];
    const callee = serviceAt(peer);
    return [
      callee === undefined ? { from: self, to: peer.id, tally, peer } : { from: self, to: serviceId(callee), tally },
    ];
  }

  return [...incoming, ...outgoing.flatMap(outgoingCalls)].filter(({ from, to }) => from !== to);
}
