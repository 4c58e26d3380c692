import { STATUS_CODES } from 'node:http';
import { unescape } from 'node:querystring';
import { promisify } from 'node:util';
import { deflate, gzip } from 'node:zlib';
import { Agent, ProxyAgent, request, type Dispatcher } from 'undici';
import { z } from 'zod';
import { RetryableError } from '../../../../otlp/errors';
import type { Client } from '../../../../otlp/model';
import { codeOf, messageOf } from '../../../../shared/errors';
import type { ComponentContext, Lifecycle } from '../../contract';
import { noEffectWhen } from '../../schema/no-effect-when';
import { duration, noEffect } from '../../schema/schemas';
import { findClientAuthenticator, type ClientAuthenticator } from '../auth';
import { clientSection, OwnHeaders, USER_AGENT } from '../client';
import { compressZstd } from '../compression/compress-zstd';
import { withoutSecrets } from '../headers';
import { loadClientTls } from '../tls';

const MAX_ANSWER_BYTES = 64 * 1024;
const MAX_REDIRECTS = 10;
const RETRYABLE_STATUSES = [429, 502, 503, 504];
const UNWRITTEN_COMPRESSIONS = ['lz4', 'x-snappy-framed'] as const;

/** The message does not quote the URL, which may hold a password or a key. */
export const httpUrl = z
  .string()
  .refine((url) => /^https?:\/\//i.test(url) && URL.canParse(url), 'is not an http:// or https:// URL');

/** A login, a path and a query can each hold a credential. */
export const originOf = (url: string | undefined): string | undefined => url && new URL(url).origin;

const section = clientSection.extend({
  compression: noEffectWhen(
    z.enum(['', 'none', 'gzip', 'zlib', 'deflate', 'snappy', 'zstd', ...UNWRITTEN_COMPRESSIONS]),
    (name) => UNWRITTEN_COMPRESSIONS.some((each) => each === name),
    "has no effect: Spanlight can't write this format, and uses the exporter's default",
  ),
  compression_params: z.strictObject({ level: z.int().min(-2).max(22).optional() }).optional(),
  proxy_url: httpUrl.or(z.literal('')).optional(),
  max_conns_per_host: z.int().nonnegative().default(0),
  idle_conn_timeout: duration.prefault('90s'),
  disable_keep_alives: z.boolean().default(false),
  max_idle_conns: noEffect(),
  max_idle_conns_per_host: noEffect(),
  force_attempt_http2: noEffect(),
  http2_read_idle_timeout: noEffect(),
  http2_ping_timeout: noEffect(),
  cookies: noEffect(),
});

/** The Collector's keys for an HTTP client, apart from `endpoint` and `timeout`. Without `compression` there is none. */
export const httpClientFields = section.shape;

export interface HttpReply {
  status: number;
  type: string;
  headers: Dispatcher.ResponseData['headers'];
  body: Buffer;
  /** The server's hint, or 0. */
  retryAfterMs: number;
}

/** Posts to the URLs that the user configured, and to no other host. */
export class HttpClient implements Lifecycle {
  private dispatcher: Dispatcher | undefined;
  private ownHeaders = new OwnHeaders({});
  private readonly urlSecrets = new Set<string>();

  constructor(
    private readonly config: z.output<typeof section>,
    private readonly context: ComponentContext,
    private readonly maxAnswerBytes = MAX_ANSWER_BYTES,
  ) {}

  /** `builtIn` is for an exporter that has its own way to log in. The config's `auth` takes its place. */
  async start(builtIn?: ClientAuthenticator): Promise<void> {
    const { headers, auth, tls, proxy_url, max_conns_per_host, idle_conn_timeout, disable_keep_alives } = this.config;
    this.ownHeaders = new OwnHeaders(headers, auth ? findClientAuthenticator(this.context, auth) : builtIn);
    const connect = {
      ...(await loadClientTls(tls)),
      rejectUnauthorized: !tls.insecure_skip_verify,
      ...(tls.server_name_override && { servername: tls.server_name_override }),
    };
    const options = {
      connections: max_conns_per_host || null,
      pipelining: disable_keep_alives ? 0 : 1,
      keepAliveTimeout: Math.ceil(idle_conn_timeout) || undefined,
    };
    this.dispatcher = proxy_url
      ? new ProxyAgent({ ...options, uri: proxy_url, requestTls: connect })
      : new Agent({ ...options, connect });
  }

  async shutdown(): Promise<void> {
    await this.dispatcher?.destroy();
  }

  /** Resolves with any answer. Rejects with RetryableError when there is none. `client` is for the authenticator. */
  async post(
    url: string,
    plain: Uint8Array,
    given: Record<string, string>,
    signal: AbortSignal,
    client?: Client,
  ): Promise<HttpReply> {
    const { body, encoding } = await this.compress(plain);
    let target = new URL(url);
    const base = { 'user-agent': USER_AGENT, ...given, ...encoding, ...this.loginFrom(target) };
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const headers = await this.ownHeaders.addTo({
        protocol: 'http',
        method: 'POST',
        url: target,
        headers: base,
        body,
        client,
        abort: signal,
      });
      const { location, ...reply } = await this.exchange(target, { method: 'POST', headers, body, signal });
      if (reply.status !== 307 && reply.status !== 308) return reply;
      const next = URL.canParse(location, target.href) ? new URL(location, target) : undefined;
      if (next?.origin !== target.origin) {
        throw new Error(
          `${target.origin} redirects to ${this.quote(next?.origin ?? 'nowhere')}, which is not followed`,
        );
      }
      target = next;
    }
    throw new Error(`${target.origin} redirects more than ${MAX_REDIRECTS} times`);
  }

  /** For a probe, so no redirect is followed. */
  async get(url: string, abort: AbortSignal): Promise<HttpReply> {
    const target = new URL(url);
    const base = { 'user-agent': USER_AGENT, ...this.loginFrom(target) };
    const probe = { protocol: 'http', method: 'GET', url: target, body: new Uint8Array(), client: undefined } as const;
    const headers = await this.ownHeaders.addTo({ ...probe, headers: base, abort });
    return this.exchange(target, { method: 'GET', headers, signal: abort });
  }

  /** The error for an answer that is not a success. By default it is retryable as OTLP has it. */
  failure(
    url: string,
    { status, body, retryAfterMs }: HttpReply,
    { detail = body.toString(), isRetryable = RETRYABLE_STATUSES.includes(status) } = {},
  ): Error {
    const { origin, pathname } = new URL(url);
    const words = this.quote(detail) || (STATUS_CODES[status] ?? '');
    const message = `${origin}${pathname} answered ${status}: ${words}`;
    return isRetryable ? new RetryableError(message, retryAfterMs) : new Error(message);
  }

  /** A server's words, fit to log. */
  quote(text: string): string {
    return withoutSecrets(text, [...this.ownHeaders.secrets, ...this.urlSecrets]);
  }

  /** Also notes what in the URL must stay out of logs. */
  private loginFrom({ username, password, searchParams }: URL): Record<string, string> {
    const login = Buffer.from(unescape(`${username}:${password}`)).toString('base64');
    for (const secret of [login, unescape(password), ...searchParams.values()]) this.urlSecrets.add(secret);
    return username || password ? { authorization: `Basic ${login}` } : {};
  }

  private async compress(body: Uint8Array): Promise<{ body: Uint8Array; encoding?: Record<string, string> }> {
    const { compression, compression_params } = this.config;
    if (!compression || compression === 'none') return { body };
    const encoding = { 'content-encoding': compression };
    if (compression === 'snappy') return { body: (await import('snappyjs')).default.compress(body), encoding };
    if (compression === 'zstd') return { body: await compressZstd(body, compression_params?.level), encoding };
    const level = Math.max(Math.min(compression_params?.level || -1, 9), -1);
    return { body: await promisify(compression === 'gzip' ? gzip : deflate)(body, { level }), encoding };
  }

  private async exchange(url: URL, options: Parameters<typeof request>[1]): Promise<HttpReply & { location: string }> {
    try {
      const { statusCode, headers, body } = await request(url, { ...options, dispatcher: this.dispatcher });
      const header = (name: string): string => String(headers[name] ?? '');
      return {
        status: statusCode,
        headers,
        type: header('content-type').toLowerCase(),
        location: header('location'),
        retryAfterMs: parseRetryAfter(header('retry-after')),
        body: await readStart(body, this.maxAnswerBytes),
      };
    } catch (error) {
      throw new RetryableError(
        `${url.origin} can't be reached: ${this.quote(messageOf(error) || String(codeOf(error)))}`,
        0,
      );
    }
  }
}

/** Undefined for an answer that is not JSON of that shape. */
export function jsonIn<T>({ body }: HttpReply, shape: z.ZodType<T>): T | undefined {
  try {
    return shape.parse(JSON.parse(body.toString()));
  } catch {
    return undefined;
  }
}

/** Seconds, or a date. */
function parseRetryAfter(text: string): number {
  return /^\d+$/.test(text) ? Number(text) * 1000 : Math.max(Date.parse(text) - Date.now(), 0) || 0;
}

async function readStart(body: AsyncIterable<Buffer>, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    if ((size += chunk.length) >= limit) break;
  }
  return Buffer.concat(chunks);
}
