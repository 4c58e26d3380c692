import { z } from 'zod';
import { defineExtension } from '../../component/contract';
import type { ClientAuthenticator } from '../../component/net/auth';
import type { AwsSigner } from '../../component/net/aws-signer';

/** By how a host begins. Its second label is the region. */
const SERVICES = Object.entries({ 'aps-workspaces': 'aps', 'search-': 'es', logs: 'logs', xray: 'xray' });

export function scopeOf(host: string, given: { service: string; region: string }): typeof given {
  const [, known] = SERVICES.find(([start]) => host.startsWith(start)) ?? [];
  const service = given.service || known;
  const region = given.region || (known && host.split('.')[1]);
  if (service && region) return { service, region };
  throw new Error(`sigv4auth can't tell the ${service ? 'region' : 'service'} from ${host}: set it in its config`);
}

/** Signs an exporter's HTTP requests for AWS. */
export const sigv4AuthExtension = defineExtension({
  type: 'sigv4auth',
  config: z.strictObject({
    region: z.string().default(''),
    service: z.string().default(''),
    assume_role: z
      .strictObject({
        arn: z.string().default(''),
        session_name: z.string().default(''),
        sts_region: z.string().default(''),
        external_id: z.string().default(''),
        web_identity_token_file: z.string().default(''),
      })
      .refine((role) => role.arn || !role.web_identity_token_file, 'web_identity_token_file needs arn')
      .prefault({}),
  }),
  create(config): ClientAuthenticator {
    let signer: AwsSigner | undefined;
    return {
      isHttpOnly: true,
      async start() {
        const { arn, session_name, sts_region, external_id, web_identity_token_file } = config.assume_role;
        const role = {
          arn,
          sessionName: session_name,
          externalId: external_id,
          webIdentityTokenFile: web_identity_token_file,
        };
        const aws = await import('../../component/net/aws-signer');
        signer = new aws.AwsSigner(role, sts_region || config.region || undefined);
      },
      credentials(request) {
        if (!signer) throw new Error('sigv4auth has not started');
        const { service, region } = scopeOf(request.url.hostname, config);
        return signer.sign(request, service, region);
      },
    };
  },
});
