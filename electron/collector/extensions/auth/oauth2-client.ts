import { createPrivateKey, randomUUID, sign } from 'node:crypto';
import { z } from 'zod';
import { RetryableError } from '../../../otlp/errors';
import { messageOf } from '../../../shared/errors';
import { defineExtension, type ComponentContext } from '../../component/contract';
import type { ClientAuthenticator } from '../../component/net/auth';
import { headerValue, withoutSecrets } from '../../component/net/headers';
import { HttpClient, httpClientFields, httpUrl } from '../../component/net/http/client';
import { scalarText } from '../../component/schema/scalar-text';
import { duration } from '../../component/schema/schemas';
import { basicCredentials, secretSource } from './secret-source';

const JWT_GRANT = 'urn:ietf:params:oauth:grant-type:jwt-bearer';
const ASSERTION_SECONDS = 30 * 60;
/** Every request waits for the one token, so it can't be awaited for ever. */
const LONGEST_WAIT_MS = 30_000;

const oauth2Config = z
  .strictObject({
    token_url: httpUrl,
    grant_type: z.enum(['client_credentials', JWT_GRANT]).default('client_credentials'),
    client_id: scalarText.default(''),
    client_id_file: z.string().default(''),
    client_secret: scalarText.default(''),
    client_secret_file: z.string().default(''),
    scopes: z.array(z.string()).default([]),
    endpoint_params: z.record(z.string(), z.union([z.array(scalarText), scalarText])).default({}),
    client_certificate_key: z.string().default(''),
    client_certificate_key_file: z.string().default(''),
    client_certificate_key_id: scalarText.default(''),
    signature_algorithm: z.enum(['RS256', 'RS384', 'RS512']).default('RS256'),
    iss: z.string().default(''),
    audience: z.string().default(''),
    claims: z.record(z.string(), z.unknown()).default({}),
    tls: httpClientFields.tls,
    timeout: duration.prefault('0s'),
    expiry_buffer: duration.prefault('5m'),
  })
  .refine((each) => each.client_id || each.client_id_file, 'needs client_id or client_id_file')
  .refine(
    (each) => each.grant_type === JWT_GRANT || each.client_secret || each.client_secret_file,
    'needs client_secret or client_secret_file',
  )
  .refine(
    (each) => each.grant_type !== JWT_GRANT || each.client_certificate_key || each.client_certificate_key_file,
    'needs client_certificate_key or client_certificate_key_file',
  );

type Config = z.output<typeof oauth2Config>;

const tokenAnswer = z.object({
  access_token: headerValue.refine(Boolean),
  token_type: headerValue.optional(),
  expires_in: z.coerce.number().optional().catch(undefined),
});

interface Token {
  header: string;
  renewAtMs: number;
}

/** As Go escapes it, since some servers compare without unescaping. */
const formEscaped = (text: string): string =>
  new URLSearchParams({ '': text }).toString().slice(1).replaceAll('*', '%2A').replaceAll('%7E', '~');

/** RFC 7523. */
function assertionOf(config: Config, clientId: string, pem: string): string {
  const encoded = (part: object): string =>
    Buffer.from(
      JSON.stringify(part, (_key, value: unknown) => (typeof value === 'bigint' ? Number(value) : value)),
    ).toString('base64url');
  const now = Math.floor(Date.now() / 1000);
  const header = { alg: config.signature_algorithm, typ: 'JWT', kid: config.client_certificate_key_id || undefined };
  const claims = {
    iss: config.iss || clientId,
    sub: clientId,
    jti: randomUUID(),
    aud: config.audience || config.token_url,
    iat: now,
    exp: now + ASSERTION_SECONDS,
    scope: config.scopes.join(' ') || undefined,
    ...config.claims,
  };
  const signed = `${encoded(header)}.${encoded(claims)}`;
  const key = createPrivateKey(pem);
  if (key.asymmetricKeyType !== 'rsa') throw new Error('client_certificate_key is not an RSA key');
  return `${signed}.${sign(header.alg.replace('RS', 'sha'), Buffer.from(signed), key).toString('base64url')}`;
}

class TokenSource implements ClientAuthenticator {
  private readonly client: HttpClient;
  private readonly clientId: () => Promise<string>;
  private readonly secret: () => Promise<string>;
  private token: Token | undefined;
  private fetching: Promise<Token> | undefined;
  /** Servers differ in where they want the secret. The way that worked is kept. */
  private secretPlaces: ('header' | 'form')[] = ['header', 'form'];

  constructor(
    private readonly config: Config,
    context: ComponentContext,
  ) {
    this.client = new HttpClient({ ...z.object(httpClientFields).parse({}), tls: config.tls }, context);
    this.clientId = secretSource(config.client_id, config.client_id_file);
    this.secret =
      config.grant_type === JWT_GRANT
        ? secretSource(config.client_certificate_key, config.client_certificate_key_file)
        : secretSource(config.client_secret, config.client_secret_file);
  }

  start(): Promise<void> {
    return this.client.start();
  }

  shutdown(): Promise<void> {
    return this.client.shutdown();
  }

  async credentials(): Promise<Record<string, string>> {
    if (!this.token || Date.now() >= this.token.renewAtMs) {
      this.fetching ??= this.fetch().finally(() => (this.fetching = undefined));
      this.token = await this.fetching.catch((error: unknown) => {
        const retryAfterMs = error instanceof RetryableError ? error.retryAfterMs : 0;
        throw new RetryableError(`there is no OAuth token: ${messageOf(error)}`, retryAfterMs);
      });
    }
    return { authorization: this.token.header };
  }

  private async fetch(): Promise<Token> {
    const [id, secret] = [await this.clientId(), await this.secret()];
    if (this.config.grant_type === JWT_GRANT)
      return this.request({ assertion: assertionOf(this.config, id, secret) }, {});
    let failure: unknown;
    for (const place of this.secretPlaces) {
      try {
        const token = await (place === 'header'
          ? this.request({}, { authorization: basicCredentials(formEscaped(id), formEscaped(secret)) }, secret)
          : this.request({ client_id: id, client_secret: secret }, {}, secret));
        this.secretPlaces = [place];
        return token;
      } catch (error) {
        failure = error;
      }
    }
    throw failure;
  }

  private async request(fields: Record<string, string>, headers: Record<string, string>, secret = ''): Promise<Token> {
    const { token_url, grant_type, scopes, endpoint_params, timeout, expiry_buffer } = this.config;
    const form = new URLSearchParams({ grant_type, ...(scopes.length > 0 && { scope: scopes.join(' ') }), ...fields });
    for (const [name, values] of Object.entries(endpoint_params)) {
      form.delete(name);
      for (const value of [values].flat()) form.append(name, value);
    }
    form.sort();
    const abort = AbortSignal.timeout(Math.ceil(Math.min(timeout || Infinity, LONGEST_WAIT_MS)));
    const sent = { 'content-type': 'application/x-www-form-urlencoded', ...headers };
    const reply = await this.client.post(token_url, Buffer.from(form.toString()), sent, abort);
    const text = reply.body.toString();
    if (reply.status >= 300) {
      const secrets = [secret, formEscaped(secret), fields.assertion ?? '', ...Object.values(headers)];
      throw this.client.failure(token_url, reply, { detail: withoutSecrets(text, secrets) });
    }
    const answer = tokenAnswer.safeParse(fieldsIn(text)).data;
    if (!answer) throw new Error(`${new URL(token_url).origin} answered with no access_token`);
    const scheme = (answer.token_type || 'Bearer').replace(/^bearer$/i, 'Bearer');
    return {
      header: `${scheme} ${answer.access_token}`,
      renewAtMs: Date.now() + (answer.expires_in || Infinity) * 1000 - expiry_buffer,
    };
  }
}

/** JSON, or a form, as some servers answer. */
function fieldsIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return Object.fromEntries(new URLSearchParams(text));
  }
}

/** Gets an OAuth 2 token for exporters, and a new one before it expires. */
export const oauth2ClientExtension = defineExtension({
  type: 'oauth2client',
  config: oauth2Config,
  create: (config, context) => new TokenSource(config, context),
});
