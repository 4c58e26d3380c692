/** A segment's `http` and `sql`, from the attributes of either generation of the semantic conventions. */
import { isIP } from 'node:net';
import { getAttribute } from '../../../otlp/attributes';
import type { Span } from '../../../otlp/model';
import { valueText } from '../../../otlp/values';
import type { Json } from '../../vendor-records/json';
import type { Unplaced } from './unplaced';

const METHOD = ['http.request.method', 'http.method'];
const AGENT = ['user_agent.original', 'http.user_agent'];
const STATUS = ['http.status_code', 'http.response.status_code'];
const FULL_URL = ['url.full', 'http.url'];
const SCHEME = ['url.scheme', 'http.scheme'];
const SERVER_HOST = ['http.server_name', 'net.host.name', 'host.name', 'server.address'];
const CLIENT_HOST = ['net.peer.name', 'net.peer.ip', 'server.address'];
const SIGNS_OF_HTTP = [
  ...[METHOD, AGENT, STATUS, FULL_URL, SCHEME].flat(),
  ...['http.client_ip', 'http.host', 'http.target', 'http.server_name', 'net.host.port', 'url.path', 'url.query'],
];
const SIGNS_OF_URL = [...FULL_URL, 'http.host', ...SERVER_HOST, ...CLIENT_HOST];
/** The Collector takes these out of the metadata even of a span that is not HTTP. */
const TAKEN = [
  ...SIGNS_OF_HTTP,
  ...SIGNS_OF_URL,
  'net.peer.port',
  'server.port',
  'network.peer.address',
  'client.address',
];

const SQL_SYSTEMS = 'db2 derby hive mariadb mssql mysql oracle other_sql postgresql sqlite teradata'.split(' ');

export function httpStatusOf(attributes: Unplaced): bigint | undefined {
  const status = attributes.all.get(STATUS.find((key) => attributes.all.has(key)) ?? '');
  return typeof status === 'bigint' ? status : undefined;
}

function urlOf(attributes: Unplaced, isServer: boolean): string {
  const field = 'http.request.url';
  const full = attributes.place(field, ...FULL_URL);
  if (full) return full;
  const scheme = attributes.place(field, ...SCHEME) ?? 'http';
  let host = attributes.place(field, 'http.host');
  if (!host) {
    host = attributes.place(field, ...(isServer ? SERVER_HOST : CLIENT_HOST)) ?? '';
    const key = (isServer ? ['net.host.port', 'server.port'] : ['net.peer.port']).find((each) =>
      attributes.all.has(each),
    );
    const port = valueText(attributes.placeValue(field, key ?? '') ?? null);
    if (port && !['http 80', 'https 443'].includes(`${scheme} ${port}`)) host += `:${port}`;
  }
  const target = attributes.place(field, 'http.target');
  if (target) return `${scheme}://${host}${target}`;
  const query = attributes.place(field, 'url.query')?.replace(/^\??/, '?') ?? '';
  return `${scheme}://${host}${attributes.place(field, 'url.path') ?? '/'}${query}`;
}

function receivedBytes(span: Span): bigint {
  for (const { attributes } of [span, ...span.events]) {
    const size = getAttribute(attributes, 'messaging.message_payload_size_bytes');
    if (getAttribute(attributes, 'message.type') === 'RECEIVED' && typeof size === 'bigint' && size) return size;
  }
  return 0n;
}

export function httpOf(span: Span, attributes: Unplaced, isServer: boolean): Json {
  attributes.remove(TAKEN);
  const has = (key: string): boolean => attributes.all.has(key);
  if (!SIGNS_OF_HTTP.some(has)) return undefined;
  const ifAddress = (key: string): string[] => (isIP(attributes.text(key) ?? '') ? [key] : []);
  const peers = ['net.peer.ip', ...ifAddress('network.peer.address')].filter(has);
  const clientIp = attributes.place(
    'http.request.client_ip',
    ...ifAddress('client.address'),
    'http.client_ip',
    ...peers,
  );
  const status = httpStatusOf(attributes);
  if (status !== undefined) attributes.placeValue('http.response.status', STATUS.find(has) ?? '');
  return {
    request: {
      x_forwarded_for: clientIp && peers.length === 0 ? true : undefined,
      method: attributes.place('http.request.method', ...METHOD),
      url: peers.length > 0 || SIGNS_OF_URL.some(has) ? urlOf(attributes, isServer) : undefined,
      user_agent: attributes.place('http.request.user_agent', ...AGENT),
      client_ip: clientIp,
    },
    response: { status, content_length: receivedBytes(span) },
  };
}

/** As in the Collector without its feature gates, only the older `db.*` names count. */
export function sqlOf(span: Span, attributes: Unplaced): Json {
  if (!SQL_SYSTEMS.includes(attributes.text('db.system') ?? '')) return undefined;
  attributes.remove(['db.system', 'db.connection_string', 'db.name', 'db.user', 'db.statement']);
  const server = attributes.place('sql.connection_string', 'db.connection_string') ?? 'localhost';
  return {
    connection_string: `${server}/${attributes.place('sql.connection_string', 'db.name') ?? ''}`,
    url: span.name || undefined,
    sanitized_query: attributes.place('sql.sanitized_query', 'db.statement'),
    database_type: attributes.place('sql.database_type', 'db.system'),
    user: attributes.place('sql.user', 'db.user'),
  };
}
