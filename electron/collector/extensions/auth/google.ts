import { z } from 'zod';
import { defineExtension } from '../../component/contract';
import type { ClientAuthenticator } from '../../component/net/auth';
import { CLOUD_PLATFORM_SCOPE, GoogleCredentials } from '../../component/net/google-credentials';
import { headerValue } from '../../component/net/headers';

const WRITE_SCOPES = ['logging.write', 'monitoring.write', 'trace.append'].map(
  (name) => `https://www.googleapis.com/auth/${name}`,
);

/** Gives an exporter a token from Google's Application Default Credentials. */
export const googleClientAuthExtension = defineExtension({
  type: 'googleclientauth',
  config: z
    .strictObject({
      project: headerValue.default(''),
      quota_project: headerValue.default(''),
      scopes: z.array(z.string()).default([CLOUD_PLATFORM_SCOPE, ...WRITE_SCOPES]),
      token_type: z.enum(['access_token', 'id_token']).default('access_token'),
      audience: z.string().default(''),
      token_header: z.enum(['authorization', 'proxy-authorization']).default('authorization'),
    })
    .refine(
      ({ token_type, audience }) => token_type !== 'id_token' || audience !== '',
      'an id_token needs an audience',
    ),
  create(config): ClientAuthenticator {
    const google = new GoogleCredentials({
      ...config,
      audience: config.token_type === 'id_token' ? config.audience : '',
    });
    return {
      async start() {
        await google.find();
        await google.project();
      },
      async credentials({ protocol }) {
        const { authorization, ...others } = await google.headers();
        return {
          ...others,
          [protocol === 'http' ? config.token_header : 'authorization']: authorization,
          'x-goog-project-id': await google.project(),
          ...(config.quota_project && { 'x-goog-user-project': config.quota_project }),
        };
      },
    };
  },
});
