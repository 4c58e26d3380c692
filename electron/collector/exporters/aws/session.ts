/** What the AWS exporters share: their keys, and signed calls to a service's JSON API. */
import { z } from 'zod';
import { RetryableError } from '../../../otlp/errors';
import type { ComponentContext, Lifecycle } from '../../component/contract';
import { HttpClient, httpClientFields, httpUrl, jsonIn, originOf } from '../../component/net/http/client';
import { noEffect } from '../../component/schema/schemas';
import { sendingFields } from '../../component/sending';
import type { SendingConfig } from '../../component/sending/config';

/** AWS answers most of these with status 400. An expired token is replaced at the next attempt. */
const PASSING_ERROR =
  /Throttl|TooManyRequests|RequestLimitExceeded|ServiceUnavailable|RequestTimeout|OperationAborted|ExpiredToken/;

const section = z.strictObject({
  region: z
    .string()
    .regex(/^[a-z\d-]*$/, 'is not a region such as eu-west-1')
    .default(''),
  endpoint: z
    .string()
    .transform((text) => (text === '' || text.includes('://') ? text : `https://${text}`))
    .refine((url) => url === '' || httpUrl.safeParse(url).success, 'is not a host, or an http:// or https:// URL')
    .default(''),
  role_arn: z.string().default(''),
  external_id: z.string().default(''),
  request_timeout_seconds: z.int().nonnegative().default(30),
  num_workers: z.int().nonnegative().default(8),
  no_verify_ssl: z.boolean().default(false),
  proxy_address: httpUrl.or(z.literal('')).default(''),
  local_mode: z.boolean().default(false),
  max_retries: z.int().nonnegative().optional(),
  resource_arn: noEffect(),
  sending_queue: sendingFields.sending_queue,
  retry_on_failure: sendingFields.retry_on_failure,
});

export const sessionFields = section.shape;

export type SessionConfig = z.output<typeof section>;

export function sendingConfigOf(config: SessionConfig): SendingConfig {
  return { ...config, timeout: config.request_timeout_seconds * 1000, maxRetries: config.max_retries };
}

export interface AwsService {
  /** In its host, and in signatures. */
  name: string;
  /** The variable by which AWS's SDKs take another endpoint for it. */
  endpointVariable: string;
}

/** A refusal that a retry will not mend, with AWS's name for it. */
export class AwsError extends Error {
  constructor(
    message: string,
    readonly type: string,
  ) {
    super(message);
  }
}

const anyObject = z.record(z.string(), z.unknown());

export class AwsSession implements Lifecycle {
  private readonly client: HttpClient;
  private endpoint = '';

  constructor(
    private readonly service: AwsService,
    private readonly config: SessionConfig,
    context: ComponentContext,
  ) {
    const http = {
      tls: { insecure_skip_verify: config.no_verify_ssl },
      proxy_url: config.proxy_address,
      max_conns_per_host: config.num_workers,
    };
    this.client = new HttpClient(z.object(httpClientFields).parse(http), context);
  }

  get address(): string | undefined {
    return originOf(this.endpoint);
  }

  async start(): Promise<void> {
    const { config, service } = this;
    const { AwsSigner, defaultRegion } = await import('../../component/net/aws-signer');
    const region = config.region || (await defaultRegion());
    if (!region) throw new Error('it needs a region: set region, or AWS_REGION');
    const usual = `https://${service.name}.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
    const endpoint = config.endpoint || process.env[service.endpointVariable] || process.env.AWS_ENDPOINT_URL || usual;
    if (!httpUrl.safeParse(endpoint).success) throw new Error('the region or endpoint in the environment makes no URL');
    this.endpoint = endpoint.replace(/\/$/, '');
    const signer = new AwsSigner({ arn: config.role_arn, externalId: config.external_id }, region);
    await this.client.start({ credentials: (request) => signer.sign(request, service.name, region) });
  }

  shutdown(): Promise<void> {
    return this.client.shutdown();
  }

  /** Rejects with AwsError or RetryableError. */
  async call(
    path: string,
    headers: Record<string, string>,
    request: object,
    abort: AbortSignal,
  ): Promise<Record<string, unknown>> {
    const url = this.endpoint + path;
    const reply = await this.client.post(url, Buffer.from(JSON.stringify(request)), headers, abort);
    const answer = reply.body.length > 0 ? jsonIn(reply, anyObject) : {};
    if (reply.status < 300) {
      if (answer) return answer;
      throw new AwsError(
        `${this.address} did not answer as ${this.service.name} does: ${this.quote(reply.body.toString())}`,
        '',
      );
    }
    const [named = '', words] = [
      reply.headers['x-amzn-errortype'] ?? answer?.__type,
      answer?.message ?? answer?.Message,
    ].map((each) => (typeof each === 'string' ? each : undefined));
    const type = named.replace(/:.*/, '').replace(/.*#/, '');
    const failure = this.client.failure(url, reply, {
      detail: [type, words].filter(Boolean).join(': ') || undefined,
      isRetryable: reply.status === 429 || reply.status >= 500 || PASSING_ERROR.test(type),
    });
    throw failure instanceof RetryableError ? failure : new AwsError(failure.message, type);
  }

  /** The service's words, fit to log. */
  quote(text: string): string {
    return this.client.quote(text);
  }
}
