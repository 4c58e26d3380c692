/** What a span's attributes say about the other end of a call, by current and older semantic conventions. */
import { quoted, searchTerm } from '../../../store/search/syntax/terms';

/** For each fact, the keys that may hold it, the preferred first. */
export const PEER_KEYS = {
  database: ['db.system.name', 'db.system'],
  namespace: ['db.namespace', 'db.name'],
  broker: ['messaging.system'],
  destination: ['messaging.destination.template', 'messaging.destination.name', 'messaging.destination'],
  action: ['messaging.operation.type', 'messaging.operation'],
  service: ['service.peer.name', 'peer.service'],
  host: [
    ...['server.address', 'net.peer.name', 'url.full', 'http.url', 'http.host'],
    ...['network.peer.address', 'net.sock.peer.addr', 'net.peer.ip', 'rpc.service'],
  ],
  port: ['server.port', 'net.peer.port', 'network.peer.port', 'net.sock.peer.port'],
};

/** Of these, only the host and port are read. */
export const URL_KEYS = ['url.full', 'http.url'];

/** Attributes by key: at most one for each fact. */
export type PeerAttributes = Record<string, string>;

export interface Peer {
  id: string;
  type: 'database' | 'queue' | 'external';
  name: string;
  /** What tells it from others of its name. */
  detail: string;
  /** The attributes that it was inferred from. */
  evidence: [key: string, value: string][];
}

type Fact = keyof typeof PEER_KEYS;

function entryOf(attributes: PeerAttributes, fact: Fact): [string, string] | undefined {
  const key = PEER_KEYS[fact].find((candidate) => attributes[candidate]);
  return key === undefined ? undefined : [key, attributes[key] ?? ''];
}

export const factOf = (attributes: PeerAttributes, fact: Fact): string => entryOf(attributes, fact)?.[1] ?? '';

/** The web's default ports are left out, since one SDK writes them and another does not. */
function addressOf(attributes: PeerAttributes): string {
  const [host, port] = [factOf(attributes, 'host'), factOf(attributes, 'port')];
  const bracketed = /^[^[]*:.*:/.test(host) ? `[${host}]` : host;
  return (/:\d+$/.test(bracketed) || !port || !host ? bracketed : `${bracketed}:${port}`).replace(/:(80|443)$/, '');
}

export function inferPeer(attributes: PeerAttributes): Peer | undefined {
  const fact = (name: Fact): string => factOf(attributes, name);
  const peer = (type: Peer['type'], name: string, detail: string, facts: Fact[]): Peer => ({
    id: `${type}:${[name, detail].filter(Boolean).join('@')}`,
    type,
    name,
    detail,
    evidence: facts.map((each) => entryOf(attributes, each)).filter((entry) => entry !== undefined),
  });
  if (fact('database')) {
    const place = [fact('host'), fact('namespace')].filter(Boolean).join('/');
    return peer('database', fact('database'), place, ['database', 'host', 'namespace']);
  }
  if (fact('broker')) {
    const [name, detail] = fact('destination') ? [fact('destination'), fact('broker')] : [fact('broker'), ''];
    return peer('queue', name, detail, ['broker', 'destination']);
  }
  if (fact('service')) return peer('external', fact('service'), '', ['service']);
  return fact('host') ? peer('external', addressOf(attributes), '', ['host', 'port']) : undefined;
}

/** Finds the spans that name a peer. Where they name it with different keys, a text search for the values does. */
export function peerSearch(sightings: Peer[]): string {
  const termsOf = ({ evidence }: Peer): string[] =>
    evidence.map(([key, value]) => (URL_KEYS.includes(key) ? quoted(value) : searchTerm(key, '=', value)));
  const [first] = sightings;
  if (!first) return '';
  const terms = termsOf(first).map((term, index) => {
    if (sightings.every((other) => termsOf(other).includes(term))) return term;
    const [key = '', value = ''] = first.evidence[index] ?? [];
    return PEER_KEYS.port.includes(key) ? '' : quoted(value.replace(/:\d+$/, ''));
  });
  return terms.filter(Boolean).join(' ');
}
