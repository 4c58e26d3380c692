/** A span in one line, from the semantic conventions: their current keys first, then the ones they replaced. */

export interface SpanSummary {
  kind: 'GenAI' | 'Database' | 'Messaging' | 'RPC' | 'HTTP';
  text: string;
}

/** The value of the first of these keys that the span has. */
type Read = (...keys: string[]) => string | undefined;
type Word = string | undefined | false;

export const QUERY_KEYS = ['db.query.text', 'db.statement'];

const LONGEST_VALUE = 200;

const GRPC_CODES = `OK CANCELLED UNKNOWN INVALID_ARGUMENT DEADLINE_EXCEEDED NOT_FOUND ALREADY_EXISTS PERMISSION_DENIED
  RESOURCE_EXHAUSTED FAILED_PRECONDITION ABORTED OUT_OF_RANGE UNIMPLEMENTED INTERNAL UNAVAILABLE DATA_LOSS
  UNAUTHENTICATED`.split(/\s+/);

const joined = (separator: string, ...words: Word[]): string => words.filter(Boolean).join(separator);
const around = (before: string, value: Word, after = ''): Word => value && before + value + after;

function genAi(read: Read): Word {
  const model = read('gen_ai.response.model', 'gen_ai.request.model', 'gen_ai.tool.name', 'gen_ai.agent.name');
  const tokens = joined(
    ', ',
    around('', read('gen_ai.usage.input_tokens', 'gen_ai.usage.prompt_tokens'), ' tokens in'),
    around('', read('gen_ai.usage.output_tokens', 'gen_ai.usage.completion_tokens'), ' tokens out'),
  );
  const provider = read('gen_ai.provider.name', 'gen_ai.system');
  return joined(' · ', provider, joined(' ', read('gen_ai.operation.name'), model), tokens);
}

function database(read: Read): Word {
  const system = read('db.system.name', 'db.system');
  const operation = read('db.operation.name', 'db.operation');
  const target = read('db.collection.name', 'db.sql.table', 'db.mongodb.collection');
  const what = read('db.query.summary') ?? (operation ? joined(' ', operation, target) : read(...QUERY_KEYS));
  const rows = read('db.response.returned_rows');
  const where = joined(' ', system, read('db.namespace', 'db.name'));
  return system && joined(' · ', where, what, around('', rows, rows === '1' ? ' row' : ' rows'));
}

function messaging(read: Read): Word {
  const system = read('messaging.system');
  const operation = read('messaging.operation.name', 'messaging.operation.type', 'messaging.operation');
  const what = joined(' ', operation, read('messaging.destination.name', 'messaging.destination'));
  const partition = read('messaging.destination.partition.id', 'messaging.kafka.destination.partition');
  const batch = around('batch of ', read('messaging.batch.message_count'));
  return system && joined(' · ', system, what, around('partition ', partition), batch);
}

function rpc(read: Read): Word {
  const system = read('rpc.system.name', 'rpc.system');
  const code = read('rpc.response.status_code', 'rpc.grpc.status_code');
  const status = (system === 'grpc' && GRPC_CODES[Number(code)]) || code;
  return system && joined(' → ', joined(' ', system, joined('/', read('rpc.service'), read('rpc.method'))), status);
}

function http(read: Read): Word {
  const method = read('http.request.method', 'http.method');
  const path = joined('?', read('url.path'), read('url.query'));
  const target = read('url.full', 'http.url', 'http.target') ?? (path || read('http.route'));
  const outcome = read('http.response.status_code', 'http.status_code', 'error.type');
  return method && joined(' → ', joined(' ', method, target), outcome);
}

/** The most specific first: a call to a model or a database is often an HTTP request too. */
const SUMMARIES = [
  ['GenAI', genAi],
  ['Database', database],
  ['Messaging', messaging],
  ['RPC', rpc],
  ['HTTP', http],
] as const;

export function summariseSpan(attributes: ReadonlyMap<string, string>): SpanSummary | undefined {
  const read: Read = (...keys) => {
    const value = keys.map((key) => attributes.get(key)).find(Boolean);
    const cut = value && value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE).toWellFormed()}…` : value;
    return cut?.replace(/\s+/g, ' ').trim();
  };
  for (const [kind, summarise] of SUMMARIES) {
    const text = summarise(read);
    if (text) return { kind, text };
  }
  return undefined;
}
