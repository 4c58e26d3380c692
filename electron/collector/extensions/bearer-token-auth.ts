import { createHash, timingSafeEqual } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { messageOf } from '../../shared/errors';
import { defineExtension } from '../component/contract';
import type { Authenticator } from '../component/net/auth';
import { headerName, headerValue } from '../component/net/headers';

const REREAD_MS = 1000;

/** A fixed token: receivers ask for any of those given, and exporters send the first. */
export const bearerTokenAuthExtension = defineExtension({
  type: 'bearertokenauth',
  config: z
    .strictObject({
      header: headerName.default('Authorization'),
      scheme: headerValue.default('Bearer'),
      token: headerValue.default(''),
      tokens: z.array(headerValue.refine((token) => token !== '', 'is empty')).default([]),
      filename: z.string().default(''),
    })
    .refine(({ token, tokens, filename }) => token || tokens.length > 0 || filename, 'needs token, tokens or filename')
    .refine(({ token, tokens }) => !token || tokens.length === 0, 'takes token or tokens, not both'),
  create({ header, scheme, token, tokens, filename }, { logger }): Authenticator {
    const name = header.toLowerCase();
    let current = token ? [token] : tokens;
    if (filename && current.length > 0) logger.warn('The tokens in the config are ignored, since filename is set');
    let timer: NodeJS.Timeout | undefined;
    let lastProblem = '';
    const values = (): string[] => current.map((each) => `${scheme} ${each}`.trim());

    async function reread(): Promise<void> {
      try {
        current = await readTokens(filename);
        lastProblem = '';
      } catch (error) {
        if (messageOf(error) !== lastProblem) logger.warn(`Keeping the previous tokens: ${messageOf(error)}`);
        lastProblem = messageOf(error);
      }
    }

    return {
      async start() {
        if (!filename) return;
        current = await readTokens(filename);
        // Polling also sees a file that is swapped through a link, as mounted secrets are.
        timer = setInterval(() => void reread(), REREAD_MS);
      },
      shutdown: () => clearInterval(timer),
      credentials: () => ({ [name]: values()[0] ?? '' }),
      objection(read) {
        const given = read(name);
        if (!given) return `the ${header} header is missing`;
        const isKnown = values().some((value) => timingSafeEqual(digest(value), digest(given)));
        return isKnown ? undefined : `the ${header} header has the wrong scheme or token`;
      },
    };
  },
});

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

/** The first word of each line, unless the line is a comment. */
async function readTokens(filename: string): Promise<string[]> {
  const words = (await readFile(filename, 'utf8')).split('\n').map((line) => line.trim().split(/\s/)[0] ?? '');
  const tokens = words.filter((word) => word !== '' && !word.startsWith('#'));
  if (tokens.length === 0) throw new Error(`${filename} holds no token`);
  if (!tokens.every((each) => headerValue.safeParse(each).success))
    throw new Error(`${filename} holds a token that is not ASCII`);
  return tokens;
}
