/** Which attributes, span names and log bodies the `url_sanitizer` and the `db_sanitizer` rewrite. */
import { getAttribute } from '../../../otlp/attributes';
import { SPAN_KINDS } from '../../../otlp/model';
import type { Attribute, Signal, Span } from '../../../otlp/model';
import type { RedactionConfig } from './config';
import { sanitizeRedis } from './redis';
import { sanitizeSql } from './sql';
import { sanitizeUrl } from './urls';

// prettier-ignore
const HTTP_KEYS = new Set([
  'http.route', 'http.request.method', 'http.request.method_original', 'http.response.status_code', 'url.full',
  'http.scheme', 'http.target', 'http.method', 'http.url',
]);

const JSON_TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[^\s{}[\],]+|(\s+)/g;

/** Keys stay and every value becomes `"?"`. Text that is not JSON stays as it is. */
function sanitizeJson(text: string): string {
  try {
    JSON.parse(text);
  } catch {
    return text;
  }
  return text.replace(JSON_TOKEN, (_, key: string, colon?: string, space?: string) =>
    colon ? `${key}:` : space ? '' : '"?"',
  );
}

/** The value of a storage command is on its second line. */
const sanitizeMemcached = (text: string): string => (text.split('\r\n', 1)[0] ?? '').trim();

interface Database {
  section: Exclude<keyof RedactionConfig['db_sanitizer'], 'sanitize_span_name'>;
  systems: string[];
  sanitize: (text: string, system?: string) => string;
}

const DATABASES: Database[] = [
  { section: 'sql', systems: ['other_sql', 'mysql', 'postgresql', 'mariadb', 'sqlite'], sanitize: sanitizeSql },
  { section: 'redis', systems: ['redis'], sanitize: sanitizeRedis },
  { section: 'valkey', systems: ['valkey'], sanitize: sanitizeRedis },
  { section: 'memcached', systems: ['memcached'], sanitize: sanitizeMemcached },
  { section: 'mongo', systems: ['mongodb'], sanitize: sanitizeJson },
  { section: 'opensearch', systems: ['opensearch'], sanitize: sanitizeJson },
  { section: 'es', systems: ['elasticsearch'], sanitize: sanitizeJson },
];

export class Sanitizers {
  private readonly databases: (Database & { attributes: string[] })[];

  constructor(
    private readonly config: RedactionConfig,
    private readonly signal: Signal,
  ) {
    this.databases = DATABASES.flatMap((database) => {
      const { enabled, attributes = [] } = config.db_sanitizer[database.section];
      return enabled ? [{ ...database, attributes }] : [];
    });
  }

  /** The database system that the attributes name, or ''. */
  systemOf(attributes: Attribute[]): string {
    if (this.databases.length === 0) return '';
    const names = ['db.system.name', 'db.system'].map((key) => getAttribute(attributes, key));
    return names.find((name): name is string => typeof name === 'string' && name !== '')?.toLowerCase() ?? '';
  }

  attribute(text: string, key: string, system: string): string {
    const { enabled, attributes } = this.config.url_sanitizer;
    let result = enabled && attributes.includes(key) ? sanitizeUrl(text) : text;
    for (const database of this.databases) {
      // Logs seldom name their database, so without one they go through every sanitizer.
      const fits = system ? database.systems.includes(system) : this.signal === 'logs';
      if (fits && database.attributes.includes(key)) result = database.sanitize(result, system);
    }
    return result;
  }

  /** Any text in a log's body goes through every sanitizer that is on. */
  body(text: string): string {
    let result = this.config.url_sanitizer.enabled ? sanitizeUrl(text) : text;
    for (const { sanitize } of this.databases) result = sanitize(result);
    return result;
  }

  spanName(span: Span): string {
    const name = this.urlName(span) ?? this.queryName(span);
    return name && name !== '...' ? name : span.name;
  }

  private urlName({ name, kind, attributes }: Span): string | undefined {
    const { enabled, sanitize_span_name: coversNames } = this.config.url_sanitizer;
    if (!enabled || !coversNames || !['client', 'server'].includes(SPAN_KINDS[kind] ?? '')) return undefined;
    if (!name.includes('/') && !attributes.some(({ key }) => HTTP_KEYS.has(key))) return undefined;
    const sanitized = sanitizeUrl(name);
    const isOnlyStars = sanitized.includes('*') && /^[*/]*$/.test(sanitized);
    return sanitized === name || isOnlyStars ? undefined : sanitized;
  }

  private queryName({ name, kind, attributes }: Span): string | undefined {
    const system = this.systemOf(attributes);
    if (!system || !this.config.db_sanitizer.sanitize_span_name) return undefined;
    if (!['client', 'server', 'internal'].includes(SPAN_KINDS[kind] ?? '')) return undefined;
    return this.databases.find(({ systems }) => systems.includes(system))?.sanitize(name, system);
  }
}
