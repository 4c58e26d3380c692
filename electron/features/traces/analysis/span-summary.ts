/** A span in one line, from the semantic conventions: their current keys first, then the ones they replaced. */
import { readModelUsage } from '../../../formats/model-calls/usage';

export const SUMMARY_KINDS = ['GenAI', 'Database', 'Messaging', 'RPC', 'HTTP', 'Network'] as const;

/** What a row of the tree says. */
export interface RowSummary {
  kind: (typeof SUMMARY_KINDS)[number];
  /** The request, the statement, the topic, the model or the tool. */
  action: string;
  /** The status, the rows or the tokens. */
  outcome?: string;
}

export interface SpanSummary extends RowSummary {
  /** The longer form, for a span's details. */
  text: string;
}

type Attributes = ReadonlyMap<string, string>;
type Parts = Omit<SpanSummary, 'kind'> | undefined;

/** The value of the first of these keys that the span has. */
type Read = (...keys: string[]) => string | undefined;
type Word = string | undefined;

export const QUERY_KEYS = ['db.query.text', 'db.statement'];

const LONGEST_VALUE = 200;
/** A longer list of columns would push the table and the condition out of the row. */
const LONG_SELECT_LIST = /^(select\s+(?:distinct\s+)?)(?:(?!\bfrom\b|\bselect\b).){40,4000}?\s(from\s)/is;

const GRPC_CODES = `OK CANCELLED UNKNOWN INVALID_ARGUMENT DEADLINE_EXCEEDED NOT_FOUND ALREADY_EXISTS PERMISSION_DENIED
  RESOURCE_EXHAUSTED FAILED_PRECONDITION ABORTED OUT_OF_RANGE UNIMPLEMENTED INTERNAL UNAVAILABLE DATA_LOSS
  UNAUTHENTICATED`.split(/\s+/);

const joined = (separator: string, ...words: Word[]): string => words.filter(Boolean).join(separator);
const around = (before: string, value: Word, after = ''): Word => value && before + value + after;

const counted = (count: string | number | undefined, noun: string): Word =>
  count === undefined ? undefined : `${count} ${noun}${String(count) === '1' ? '' : 's'}`;

function oneLine(value: string): string {
  const start = value
    .slice(0, LONGEST_VALUE * 10)
    .replace(/\s+/g, ' ')
    .trim();
  const isCut = start.length > LONGEST_VALUE || value.length > LONGEST_VALUE * 10;
  return isCut ? `${start.slice(0, LONGEST_VALUE).toWellFormed()}…` : start;
}

function genAi(read: Read, attributes: Attributes): Parts {
  const { provider, model, tool, inputTokens, outputTokens } = readModelUsage(attributes);
  const subject = tool ?? model ?? read('gen_ai.agent.name');
  const action = oneLine(joined(' ', read('gen_ai.operation.name'), subject));
  const [input, output] = [counted(inputTokens, 'token'), counted(outputTokens, 'token')];
  const tokens = joined(', ', around('', input, ' in'), around('', output, ' out'));
  const outcome = input && output ? `${input} in, ${outputTokens} out` : tokens;
  return action || tokens
    ? { text: joined(' · ', oneLine(provider ?? ''), action, tokens), action, outcome }
    : undefined;
}

function database(read: Read, attributes: Attributes): Parts {
  const system = read('db.system.name', 'db.system');
  const query = QUERY_KEYS.map((key) => attributes.get(key)).find(Boolean);
  if (!system && !query) return undefined;
  const operation = read('db.operation.name', 'db.operation');
  const target = read('db.collection.name', 'db.sql.table', 'db.mongodb.collection');
  const what = read('db.query.summary') ?? (operation ? joined(' ', operation, target) : read(...QUERY_KEYS));
  const outcome = counted(read('db.response.returned_rows'), 'row');
  const where = joined(' ', system, read('db.namespace', 'db.name'));
  const statement = query && oneLine(query.trimStart().replace(LONG_SELECT_LIST, '$1… $2'));
  return { text: joined(' · ', where, what, outcome), action: statement ?? what ?? where, outcome };
}

function messaging(read: Read): Parts {
  const system = read('messaging.system');
  const topic = read('messaging.destination.name', 'messaging.destination', 'messaging.source.name');
  if (!system && !topic) return undefined;
  const operation = read('messaging.operation.name', 'messaging.operation.type', 'messaging.operation');
  const what = joined(' ', operation, topic);
  const partition = read('messaging.destination.partition.id', 'messaging.kafka.destination.partition');
  const batch = around('batch of ', read('messaging.batch.message_count'));
  const text = joined(' · ', system, what, around('partition ', partition), batch);
  return { text, action: joined(' ', what, around('(', system, ')')), outcome: batch };
}

function rpc(read: Read): Parts {
  const system = read('rpc.system.name', 'rpc.system');
  if (!system) return undefined;
  const code = read('rpc.response.status_code', 'rpc.grpc.status_code');
  const outcome = (system === 'grpc' && GRPC_CODES[Number(code)]) || code;
  const action = joined('/', read('rpc.service'), read('rpc.method'));
  return { text: joined(' → ', joined(' ', system, action), outcome), action, outcome };
}

function http(read: Read): Parts {
  const method = read('http.request.method', 'http.method');
  const url = read('url.full', 'http.url');
  if (!method && !url) return undefined;
  const path = joined('?', read('url.path'), read('url.query')?.replace(/^\?/, ''));
  const [route, target] = [read('http.route'), read('http.target') ?? (path || undefined)];
  const outcome = read('http.response.status_code', 'http.status_code', 'error.type');
  const request = joined(' ', method, url ?? target ?? route);
  // A span with a route is the server's, whose own address says nothing.
  const action = route && target ? joined(' ', method, target) : request;
  return { text: joined(' → ', request, outcome), action, outcome };
}

function network(read: Read): Parts {
  const host = read('server.address', 'net.peer.name');
  const address = joined(':', host, read('server.port', 'net.peer.port'));
  return host ? { text: address, action: address } : undefined;
}

/** The most specific first: a call to a model or a database is often an HTTP request too. */
const SUMMARIES = [
  ['GenAI', genAi],
  ['Database', database],
  ['Messaging', messaging],
  ['RPC', rpc],
  ['HTTP', http],
  ['Network', network],
] as const;

export function summariseSpan(attributes: Attributes): SpanSummary | undefined {
  const read: Read = (...keys) => {
    const value = keys.map((key) => attributes.get(key)).find(Boolean);
    return value && oneLine(value);
  };
  for (const [kind, summarise] of SUMMARIES) {
    const parts = summarise(read, attributes);
    if (parts) return { kind, ...parts, outcome: parts.outcome || undefined };
  }
  return undefined;
}

/** What a summary's action adds to the span's name, which often has its first words. A statement stays whole. */
export function beyondName(name: string, { kind, action }: RowSummary): string {
  if (kind === 'Database') return action === name ? '' : action;
  if (kind === 'RPC' && name.includes(action)) return '';
  const said = new Set(name.split(' '));
  const words = action.split(' ');
  const firstNew = words.findIndex((word) => !said.has(word));
  return firstNew < 0 ? '' : words.slice(firstNew).join(' ');
}

/** Web frameworks' instrumentations mark the layers that a request passes through with these. */
const WRAPPER_KEYS = ['express', 'router', 'connect', 'koa', 'hapi', 'fastify', 'restify', 'nestjs'].map(
  (framework) => `${framework}.type`,
);
const WRAPPER_NAME = /^(?:middleware|request handler|router) - |^request handler$| http (?:send|receive)$/;

/** Whether a span is a framework's plumbing, such as Express middleware or ASGI's `http send`. */
export function isWrapper(name: string, attributes: Attributes): boolean {
  return WRAPPER_NAME.test(name) || WRAPPER_KEYS.some((key) => attributes.has(key));
}
