/** How a job reaches its targets, in Prometheus's keys. */
import { z } from 'zod';
import { headerName } from '../../component/net/headers';
import { httpUrl } from '../../component/net/http/client';
import { clientTlsConfig } from '../../component/net/tls';
import { scalarText } from '../../component/schema/scalar-text';
import { noEffect } from '../../component/schema/schemas';

const text = scalarText.optional();
const texts = z.array(scalarText).default([]);
const secretStore = noEffect('has no effect: Spanlight has no secret manager');

const tlsVersion = z
  .enum(['TLS10', 'TLS11', 'TLS12', 'TLS13'])
  .transform((name) => `1.${name.at(-1)}`)
  .optional();

const tlsConfig = z
  .strictObject({
    ca: text,
    ca_file: text,
    cert: text,
    cert_file: text,
    key: text,
    key_file: text,
    server_name: text,
    insecure_skip_verify: z.boolean().optional(),
    min_version: tlsVersion,
    max_version: tlsVersion,
    ca_ref: secretStore,
    cert_ref: secretStore,
    key_ref: secretStore,
  })
  .transform(({ ca, cert, key, server_name, ...same }): unknown => ({
    ...same,
    ca_pem: ca,
    cert_pem: cert,
    key_pem: key,
    server_name_override: server_name,
  }))
  .pipe(clientTlsConfig);

export const clientSection = z.strictObject({
  basic_auth: z
    .strictObject({
      username: text,
      username_file: text,
      password: text,
      password_file: text,
      username_ref: secretStore,
      password_ref: secretStore,
    })
    .optional(),
  authorization: z
    .strictObject({ type: text, credentials: text, credentials_file: text, credentials_ref: secretStore })
    .optional(),
  bearer_token: text,
  bearer_token_file: text,
  http_headers: z.record(headerName, z.strictObject({ values: texts, secrets: texts, files: texts })).default({}),
  tls_config: tlsConfig.prefault({}),
  proxy_url: httpUrl.optional(),
  follow_redirects: z.boolean().default(true),
  enable_compression: z.boolean().default(true),
  oauth2: noEffect(),
  enable_http2: noEffect(),
  no_proxy: noEffect(),
  proxy_from_environment: noEffect(),
  proxy_connect_header: noEffect(),
});

export function hasOneLoginAtMost(client: z.output<typeof clientSection>): boolean {
  return (
    [client.basic_auth, client.authorization, client.bearer_token, client.bearer_token_file].filter(Boolean).length < 2
  );
}
