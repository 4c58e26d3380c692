/** Google's Application Default Credentials. Its library loads with the first call. */
import type { AuthClient, GoogleAuth } from 'google-auth-library';
import { RetryableError } from '../../../otlp/errors';
import { messageOf } from '../../../shared/errors';
import { withoutSecrets } from './headers';

export const CLOUD_PLATFORM_SCOPE = 'https://www.googleapis.com/auth/cloud-platform';

interface GoogleLogin {
  project: string;
  scopes: string[];
  /** Asks for an ID token in place of an access token. */
  audience?: string;
  impersonate?: { target_principal: string; delegates: string[] };
}

function explain(error: unknown): Error {
  const message = `Google gave no credentials: ${withoutSecrets(messageOf(error), [])}`;
  const { config, status = 500 } = (error ?? {}) as { config?: unknown; status?: number };
  // Only the error of a request has a config.
  return config && (status === 429 || status >= 500) ? new RetryableError(message, 0) : new Error(message);
}

export class GoogleCredentials {
  private auth: Promise<GoogleAuth> | undefined;
  private client: Promise<AuthClient> | undefined;

  constructor(private readonly login: GoogleLogin) {}

  /** The one in the config, or else the one that comes with the credentials. */
  async project(): Promise<string> {
    if (this.login.project) return this.login.project;
    const auth = await this.library();
    return auth.getProjectId().catch((cause: unknown) => {
      throw new Error('project is not set, and none comes with the default credentials', { cause });
    });
  }

  /** Throws if there are none. After a failure, the next call looks again. */
  find(): Promise<AuthClient> {
    return (this.client ??= this.newClient().catch((error: unknown) => {
      this.client = this.auth = undefined;
      throw explain(error);
    }));
  }

  /** `authorization`, and `x-goog-user-project` if the credentials name a project to bill. */
  async headers(): Promise<Record<string, string>> {
    const client = await this.find();
    const headers = await client.getRequestHeaders().catch((error: unknown) => {
      throw explain(error);
    });
    return Object.fromEntries(headers);
  }

  private library(): Promise<GoogleAuth> {
    const { scopes, project } = this.login;
    return (this.auth ??= import('google-auth-library').then(
      (library) => new library.GoogleAuth({ scopes, projectId: project || undefined }),
    ));
  }

  private async newClient(): Promise<AuthClient> {
    const { audience, impersonate, scopes } = this.login;
    const auth = await this.library();
    if (audience) return auth.getIdTokenClient(audience);
    const sourceClient = await auth.getClient();
    if (!impersonate?.target_principal) return sourceClient;
    const { Impersonated } = await import('google-auth-library');
    const delegates = impersonate.delegates.map((account) => `projects/-/serviceAccounts/${account}`);
    return new Impersonated({
      sourceClient,
      targetPrincipal: impersonate.target_principal,
      delegates,
      targetScopes: scopes,
    });
  }
}
