import { readFile } from 'node:fs/promises';
import { STATUS_CODES } from 'node:http';
import { Agent, ProxyAgent, request, type Dispatcher } from 'undici';
import { TooLargeError } from '../../../otlp/errors';
import { MAX_REQUEST_BYTES } from '../../../otlp/limits';
import { codeOf, messageOf } from '../../../shared/errors';
import type { Lifecycle } from '../../component/contract';
import { USER_AGENT } from '../../component/net/client';
import { decompress } from '../../component/net/compression/decompress';
import { loadClientTls } from '../../component/net/tls';
import { ACCEPT_TYPES, type Job } from './config';
import type { Target } from './targets';

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];

export interface Page {
  text: string;
  isOpenMetrics: boolean;
}

/** Fetches the pages of one job's targets, and follows no redirect to another host. */
export class PageClient implements Lifecycle {
  private dispatcher: Dispatcher | undefined;

  constructor(private readonly job: Job) {}

  async start(): Promise<void> {
    const { tls_config: tls, proxy_url } = this.job;
    const connect = {
      ...(await loadClientTls(tls)),
      rejectUnauthorized: !tls.insecure_skip_verify,
      ...(tls.server_name_override && { servername: tls.server_name_override }),
    };
    this.dispatcher = proxy_url ? new ProxyAgent({ uri: proxy_url, requestTls: connect }) : new Agent({ connect });
  }

  async shutdown(): Promise<void> {
    await this.dispatcher?.destroy();
  }

  async fetch(target: Target, signal: AbortSignal): Promise<Page> {
    const headers = await this.headersFor(target);
    let { url } = target;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const answer = await request(url, { headers, signal, dispatcher: this.dispatcher }).catch((cause: unknown) => {
        throw new Error(`it can't be reached: ${messageOf(cause) || String(codeOf(cause))}`, { cause });
      });
      const { statusCode: status } = answer;
      if (status === 200) return this.read(answer);
      await answer.body.dump();
      if (!this.job.follow_redirects || !REDIRECTS.includes(status)) {
        throw new Error(`it answered ${status} ${STATUS_CODES[status] ?? ''}`.trim());
      }
      const location = String(answer.headers.location);
      const next = URL.canParse(location, url.href) ? new URL(location, url) : undefined;
      if (next?.origin !== url.origin)
        throw new Error(`it redirects to ${next?.origin ?? 'nowhere'}, which is not followed`);
      url = next;
    }
    throw new Error(`it redirects more than ${MAX_REDIRECTS} times`);
  }

  private async read({ headers, body }: Dispatcher.ResponseData): Promise<Page> {
    const maxBytes = Math.min(this.job.body_size_limit || Infinity, MAX_REQUEST_BYTES);
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of body as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > maxBytes) throw new TooLargeError(`the body is over ${maxBytes} bytes`);
      chunks.push(chunk);
    }
    const plain = await decompress(Buffer.concat(chunks), String(headers['content-encoding'] ?? ''), maxBytes);
    const type = String(headers['content-type']).toLowerCase();
    if (type.includes('protobuf')) throw new Error('it answered in protobuf, and only the text formats are read');
    const fallsBack = !type.startsWith('text/plain') && this.job.fallback_scrape_protocol?.startsWith('OpenMetrics');
    return { text: plain.toString(), isOpenMetrics: type.startsWith('application/openmetrics-text') || !!fallsBack };
  }

  /** Files are read for each scrape, since tokens in them are rotated. */
  private async headersFor({ timeoutMs }: Target): Promise<Record<string, string>> {
    const { job } = this;
    const chosen = job.scrape_protocols?.flatMap((name) =>
      name && name !== 'PrometheusProto' ? ACCEPT_TYPES[name] : [],
    );
    const types = [...(chosen?.length ? new Set(chosen) : Object.values(ACCEPT_TYPES)), '*/*'];
    const headers = new Map([
      ['user-agent', USER_AGENT],
      ['accept', types.map((type, index) => `${type};q=0.${types.length - index}`).join(',')],
      ['accept-encoding', job.enable_compression ? 'gzip' : 'identity'],
      ['x-prometheus-scrape-timeout-seconds', String(timeoutMs / 1000)],
    ]);
    for (const [name, { values, secrets, files }] of Object.entries(job.http_headers)) {
      const fromFiles = await Promise.all(files.map((file) => textOrFile('', file)));
      headers.set(name.toLowerCase(), [...values, ...secrets, ...fromFiles].join(', '));
    }
    const login = await loginOf(job);
    return Object.fromEntries(login ? headers.set('authorization', login) : headers);
  }
}

async function loginOf({ basic_auth: basic, authorization, bearer_token, bearer_token_file }: Job): Promise<string> {
  if (basic) {
    const user = await textOrFile(basic.username, basic.username_file);
    const password = await textOrFile(basic.password, basic.password_file);
    return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
  }
  const token = await textOrFile(
    authorization?.credentials ?? bearer_token,
    authorization?.credentials_file ?? bearer_token_file,
  );
  return token && `${authorization?.type ?? 'Bearer'} ${token}`;
}

async function textOrFile(text: string | undefined, file: string | undefined): Promise<string> {
  return file ? (await readFile(file, 'utf8')).trim() : (text ?? '');
}
