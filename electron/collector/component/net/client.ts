/** What the HTTP and gRPC clients have in common. */
import { z } from 'zod';
import type { ComponentContext } from '../contract';
import { noEffect } from '../schema/schemas';
import { authConfig, findAuthenticator } from './auth';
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

/** The configured headers with the authenticator's, which can change from one request to the next. */
export function headerSource(
  context: ComponentContext,
  { headers, auth }: Pick<z.output<typeof clientSection>, 'headers' | 'auth'>,
): () => Record<string, string> {
  const authenticator = auth && findAuthenticator(context, auth);
  return () => ({ ...headers, ...authenticator?.credentials() });
}
