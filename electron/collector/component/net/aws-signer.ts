/** AWS's credentials and Signature Version 4. This loads AWS's packages, so import it only from a `start`. */
import { readFile } from 'node:fs/promises';
import {
  credentialsTreatedAsExpired,
  credentialsWillNeedRefresh,
  defaultProvider,
} from '@aws-sdk/credential-provider-node';
import { loadConfig, memoize, NODE_REGION_CONFIG_FILE_OPTIONS, NODE_REGION_CONFIG_OPTIONS } from '@smithy/core/config';
import { Hash } from '@smithy/core/serde';
import { SignatureV4 } from '@smithy/signature-v4';
import { RetryableError } from '../../../otlp/errors';
import { messageOf } from '../../../shared/errors';
import type { ClientRequest, HeaderChanges } from './auth';

const STS_TIMEOUT_MS = 10_000;

type Credentials = Awaited<ReturnType<ReturnType<typeof defaultProvider>>>;

export interface AwsRole {
  arn: string;
  sessionName?: string;
  externalId?: string;
  webIdentityTokenFile?: string;
}

/** From the environment or the profile. Unlike the Collector, it never asks the instance's metadata service. */
export async function defaultRegion(): Promise<string | undefined> {
  const found = await loadConfig(NODE_REGION_CONFIG_OPTIONS, NODE_REGION_CONFIG_FILE_OPTIONS)().catch(() => undefined);
  return found || process.env.AWS_DEFAULT_REGION || undefined;
}

async function assume(
  role: AwsRole,
  region: string | undefined,
  own: () => Promise<Credentials>,
): Promise<Credentials> {
  const sts = await import('@aws-sdk/nested-clients/sts');
  const requestHandler = { requestTimeout: STS_TIMEOUT_MS, throwOnRequestTimeout: true };
  const options = { region, maxAttempts: 1, requestHandler } as Parameters<typeof sts.getDefaultRoleAssumer>[0];
  const request = { RoleArn: role.arn, RoleSessionName: role.sessionName || `spanlight-${Date.now()}` };
  if (!role.webIdentityTokenFile) {
    return sts.getDefaultRoleAssumer(options)(await own(), { ...request, ExternalId: role.externalId || undefined });
  }
  const WebIdentityToken = (await readFile(role.webIdentityTokenFile, 'utf8')).trim();
  return sts.getDefaultRoleAssumerWithWebIdentity(options)({ ...request, WebIdentityToken });
}

/** Looks credentials up at the first request, in the order of AWS's SDKs, and again before they expire. */
export class AwsSigner {
  private readonly credentials: () => Promise<Credentials>;

  constructor(role: AwsRole, stsRegion: string | undefined) {
    const own = defaultProvider({ parentClientConfig: { region: stsRegion } });
    this.credentials = role.arn
      ? memoize(() => assume(role, stsRegion, own), credentialsTreatedAsExpired, credentialsWillNeedRefresh)
      : own;
  }

  async sign({ method, url, headers, body }: ClientRequest, service: string, region: string): Promise<HeaderChanges> {
    const credentials = await this.credentials().catch((error: unknown) => {
      throw new RetryableError(`there are no AWS credentials: ${messageOf(error)}`, 0);
    });
    const signer = new SignatureV4({ credentials, service, region, sha256: Hash.bind(null, 'sha256') });
    const query = Object.fromEntries([...url.searchParams.keys()].map((name) => [name, url.searchParams.getAll(name)]));
    const { protocol, hostname, host, pathname: path } = url;
    const signed = await signer.sign({ method, protocol, hostname, path, query, headers: { host, ...headers }, body });
    const added = Object.entries(signed.headers).filter(([name, value]) => name !== 'host' && headers[name] !== value);
    return Object.fromEntries(added.map(([name, value]) => [name.toLowerCase(), value]));
  }
}
