/** What the HTTP and gRPC clients have in common. */
import { z } from 'zod';
import { noEffect } from '../schema/schemas';
import { authConfig, withChanges, type ClientAuthenticator, type ClientRequest } from './auth';
import { headersConfig } from './headers';
import { clientTlsConfig } from './tls';

export const USER_AGENT = 'Spanlight';

export const clientSection = z.strictObject({
  tls: z.preprocess((raw) => raw ?? {}, clientTlsConfig).prefault({}),
  headers: headersConfig,
  auth: authConfig.optional(),
  read_buffer_size: noEffect(),
  write_buffer_size: noEffect(),
  middlewares: noEffect(),
});

/** Credentials change, and a server may quote one that a request under way still carries. */
const MAX_REMEMBERED_SECRETS = 64;

/** A client's configured headers with its authenticator's, which can change from one request to the next. */
export class OwnHeaders {
  private readonly recentSecrets = new Set<string>();

  constructor(
    private readonly headers: Record<string, string>,
    private readonly authenticator?: ClientAuthenticator,
  ) {}

  /** All the headers to send. */
  async addTo(request: ClientRequest): Promise<Record<string, string>> {
    const headers = { ...request.headers, ...this.headers };
    const changes = (await this.authenticator?.credentials({ ...request, headers })) ?? {};
    for (const value of Object.values(changes)) if (value) this.remember(value);
    return withChanges(headers, changes);
  }

  get secrets(): string[] {
    return [...Object.values(this.headers), ...this.recentSecrets];
  }

  private remember(secret: string): void {
    this.recentSecrets.delete(secret);
    const [oldest = ''] = this.recentSecrets.add(secret);
    if (this.recentSecrets.size > MAX_REMEMBERED_SECRETS) this.recentSecrets.delete(oldest);
  }
}
