/** An AWS environment that holds made-up credentials, reads no file of the developer's, and asks no metadata service. */
import { createHash, createHmac } from 'node:crypto';
import { devNull } from 'node:os';
import { onTestFinished, vi } from 'vitest';

/** Whatever has no endpoint of its own goes to `endpoint`. */
export function awsEnv(endpoint: string | undefined): Record<string, string | undefined> {
  const inherited = Object.keys(process.env).filter((name) => name.startsWith('AWS_'));
  return {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    AWS_ACCESS_KEY_ID: 'AKIDMADEUP',
    AWS_SECRET_ACCESS_KEY: 'made-up-secret',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_ENDPOINT_URL: endpoint,
  };
}

export function useAwsEnv(endpoint: string, more: Record<string, string | undefined> = {}) {
  for (const [name, value] of Object.entries({ ...awsEnv(endpoint), ...more })) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** Checks a received request by AWS's description of Signature Version 4. Gives the key and scope that signed it. */
export function signerOf({ url, headers, body }, secret = 'made-up-secret'): string {
  const [, key, scope, names, signature] =
    /^AWS4-HMAC-SHA256 Credential=(\w+)\/(\S+), SignedHeaders=(\S+), Signature=(\w+)$/.exec(headers.authorization)!;
  const sha256 = (data) => createHash('sha256').update(data).digest('hex');
  const [path, query = ''] = url.split('?');
  const lines = names.split(';').map((name) => `${name}:${headers[name]}\n`);
  const canonical = ['POST', path, query.split('&').sort().join('&'), lines.join(''), names, sha256(body)].join('\n');
  const text = ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope, sha256(canonical)].join('\n');
  const expected = [...scope.split('/'), text].reduce<any>(
    (last, part) => createHmac('sha256', last).update(part).digest(),
    `AWS4${secret}`,
  );
  const isRight = expected.toString('hex') === signature && names.split(';').includes('host');
  return isRight ? `${key} ${scope.split('/').slice(1, 3).join(' ')}` : 'a wrong signature';
}
