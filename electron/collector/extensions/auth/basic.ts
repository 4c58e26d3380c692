import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { defineExtension } from '../../component/contract';
import type { ClientAuthenticator, HeaderReader, ServerAuthenticator } from '../../component/net/auth';
import { scalarText } from '../../component/schema/scalar-text';
import { isSameSecret, matchesHash, readHtpasswd } from './htpasswd';
import { basicCredentials, secretSource } from './secret-source';

/** Hashing takes longer the longer a password is. */
const MAX_PASSWORD_LENGTH = 256;

const htpasswd = z
  .strictObject({ file: z.string().default(''), inline: z.string().default('') })
  .refine(({ file, inline }) => file || inline, 'needs file or inline');

const clientAuth = z
  .strictObject({
    username: scalarText.refine((name) => !name.includes(':'), 'can not hold ":"').default(''),
    password: scalarText.default(''),
    username_file: z.string().default(''),
    password_file: z.string().default(''),
  })
  .refine(({ username, username_file }) => username || username_file, 'needs username or username_file');

function loginIn(header: HeaderReader): { username: string; password: string; raw: string } | undefined {
  const [, raw] = /^basic +([\w+/=]+)$/i.exec(header('authorization') ?? '') ?? [];
  const [username = '', ...rest] = Buffer.from(raw ?? '', 'base64')
    .toString()
    .split(':');
  return raw && rest.length > 0 ? { username, password: rest.join(':'), raw } : undefined;
}

function guard({ file, inline }: z.output<typeof htpasswd>): ServerAuthenticator {
  const inlined = readHtpasswd(inline, 'htpasswd::inline');
  let hashes = inlined;
  /** A hash is slow by design, and a sender gives the same password with each request. */
  const proven = new Map<string, string>();
  return {
    async start() {
      if (file) hashes = new Map([...readHtpasswd(await readFile(file, 'utf8'), file), ...inlined]);
    },
    async objection(header) {
      if (!header('authorization')) return 'the Authorization header is missing';
      const login = loginIn(header);
      if (!login) return 'the Authorization header is not Basic with a user and a password';
      const { username, password } = login;
      const [hash, known] = [hashes.get(username), proven.get(username)];
      if (known !== undefined && isSameSecret(known, password)) return undefined;
      const isPlausible = hash !== undefined && password.length <= MAX_PASSWORD_LENGTH;
      if (!isPlausible || !(await matchesHash(password, hash).catch(() => false)))
        return 'the user or the password is wrong';
      proven.set(username, password);
      return undefined;
    },
    identity(header) {
      const { username = '', raw = '' } = loginIn(header) ?? {};
      return { username, raw };
    },
  };
}

function login(config: z.output<typeof clientAuth>): ClientAuthenticator {
  const username = secretSource(config.username, config.username_file);
  const password = secretSource(config.password, config.password_file);
  const credentials = async (): Promise<Record<string, string>> => {
    const name = await username();
    if (name.includes(':')) throw new Error(`the user in ${config.username_file} can not hold ":"`);
    return { authorization: basicCredentials(name, await password()) };
  };
  return { start: async () => void (await credentials()), credentials };
}

/** A user and a password: `htpasswd` guards receivers, and `client_auth` logs exporters in. */
export const basicAuthExtension = defineExtension({
  type: 'basicauth',
  config: z
    .strictObject({ htpasswd: htpasswd.optional(), client_auth: clientAuth.optional() })
    .refine((config) => !config.htpasswd !== !config.client_auth, 'takes either htpasswd or client_auth'),
  create: (config) => (config.htpasswd ? guard(config.htpasswd) : login(clientAuth.parse(config.client_auth))),
});
