/** Names spans from their attributes, as the semantic conventions for HTTP, RPC, databases and messaging ask. */
import { getAttribute, setAttribute } from '../../../otlp/attributes';
import { SPAN_KINDS, type Span } from '../../../otlp/model';
import { fail } from '../../component/ottl/error';
import { define, nonEmptyText, onlyIn, optional, parameter, writtenOut } from '../../component/ottl/functions/define';
import { asString } from '../../component/ottl/values';
import { warnTooNew } from '../../component/ottl/warnings';
import { collectorText } from '../../../otlp/collector-text';

/** Minor versions of the conventions. */
const OLDEST = 37;
const NEWEST = 43;
const NEWEST_IN_REFERENCE_VERSION = 40;
const FIRST_WITH_QUALIFIED_RPC_METHOD = 39;

/** The first of the attributes that the span has, as text. */
type Read = (...keys: string[]) => string | undefined;
type Namer = (read: Read, version: number) => string | undefined;

const join = (separator: string, ...parts: (string | undefined)[]): string => parts.filter(Boolean).join(separator);
const serverOf = (read: Read): string | undefined =>
  read('server.address') && join(':', read('server.address'), read('server.port'));

function http(targetKey: string): Namer {
  return (read) => {
    const method = read('http.request.method', 'http.method');
    return method && join(' ', method, read(targetKey));
  };
}

const rpc: Namer = (read, version) => {
  const system = read('rpc.system.name', 'rpc.system');
  if (!system) return undefined;
  const [service, method] = [read('rpc.service', 'rpc.grpc.service'), read('rpc.method', 'rpc.grpc.method')];
  if (version < FIRST_WITH_QUALIFIED_RPC_METHOD || !method)
    return service ? `${service}/${method ?? '*'}` : (method ?? system);
  if (method === '_OTHER') return system;
  return method.includes('/') ? method : join('/', service, method);
};

const database: Namer = (read) => {
  const system = read('db.system.name', 'db.system');
  if (!system) return undefined;
  const object = join('.', read('db.namespace', 'db.name'), read('db.collection.name', 'db.stored_procedure.name'));
  const operation = join(' ', read('db.operation.name', 'db.operation'), object || serverOf(read));
  return read('db.query.summary') ?? (operation || system);
};

const messaging: Namer = (read) => {
  const system = read('messaging.system');
  if (!system) return undefined;
  const unnamed = ['temporary', 'anonymous'].find((kind) => read(`messaging.destination.${kind}`) === 'true');
  const named = read('messaging.destination.template', 'messaging.destination.name', 'messaging.destination');
  const destination = unnamed ? `(${unnamed})` : (named ?? serverOf(read));
  return join(' ', read('messaging.operation.name', 'messaging.operation'), destination) || system;
};

const NAMERS: Partial<Record<(typeof SPAN_KINDS)[number], Namer[]>> = {
  server: [http('http.route'), rpc, messaging],
  client: [http('url.template'), rpc, database, messaging],
  producer: [messaging],
  consumer: [messaging],
};

function conventionalName(span: Span, version: number): string | undefined {
  const read: Read = (...keys) => {
    const value = keys.map((key) => getAttribute(span.attributes, key)).find((found) => found !== undefined);
    return value === undefined ? undefined : collectorText(value);
  };
  return NAMERS[SPAN_KINDS[span.kind] ?? 'unspecified']?.map((namer) => namer(read, version)).find(Boolean);
}

const semconvVersion = parameter((value) => {
  const minor = Number(/^v?1\.(\d+)(\.\d+)?$/.exec(asString(value))?.[1]);
  if (minor > NEWEST_IN_REFERENCE_VERSION) warnTooNew(`1.${minor} of the conventions`);
  return minor >= OLDEST && minor <= NEWEST ? minor : fail(`expected a version from 1.${OLDEST}.0 to 1.${NEWEST}.0`);
});

export const spanEditors = onlyIn('span', {
  set_semconv_span_name: define(
    [writtenOut(semconvVersion('semconv_version')), optional(writtenOut(nonEmptyText('original_span_name_attribute')))],
    (version, originalKey, { span }) => {
      const name = span && conventionalName(span, version);
      if (!span || !name || name === span.name) return;
      if (originalKey) setAttribute(span.attributes, originalKey, span.name);
      span.name = name;
    },
  ),
});
