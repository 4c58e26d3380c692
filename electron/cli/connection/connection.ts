/** The one way for a command to reach the API: through the running app, or else straight on the data folder. */
import { Readable } from 'node:stream';
import { json, text } from 'node:stream/consumers';
import pLimit from 'p-limit';
import { findInstance } from '../../engine/instance-file';
import { splitRoute, urlOf } from '../../features/common/route';
import type { UrlParams } from '../../features/common/route';
import type { CallOf, Optional, ResponseOf, RouteName } from '../../features/contract';
import type { SessionsResponse } from '../../features/sessions/contract';
import type { Status } from '../../features/status/contract';
import { codeOf } from '../../shared/errors';
import { toWebStream } from '../../shared/web-stream';
import { AppClient, bodyHeaders } from './app-client';
import type { Call } from './app-client';

/** Undefined ones are left out. */
export type Params = Record<string, string | number | boolean | undefined>;

type Send = (url: string, call: Call) => Promise<AsyncIterable<Uint8Array>>;

export interface Connection {
  isAppRunning: boolean;
  /** Rejects with the API's message. */
  call<Name extends RouteName>(name: Name, ...input: Optional<CallOf<Name>>): Promise<ResponseOf<Name>>;
  /** These two reject with the API's message. */
  stream(path: string, params?: Params, call?: Call): Promise<AsyncIterable<Uint8Array>>;
  json<Answer>(path: string, params?: Params, call?: Call): Promise<Answer>;
}

export interface ConnectionFlags {
  dataDir: string;
  /** An id or a name. Every request then goes to that session. */
  session?: string;
}

interface Way {
  send: Send;
  close(): void | Promise<void>;
}

/** One process must not open a session's file twice at once. */
const folderInTurn = pLimit(1);

/** After a crash the instance file stays, and its process id can pass to another process. */
async function answeringApp(dataDir: string): Promise<{ client: AppClient; status: Status } | undefined> {
  const instance = await findInstance(dataDir);
  if (!instance) return undefined;
  const client = new AppClient(instance);
  try {
    return { client, status: (await json(await client.send('/api/status', {}))) as Status };
  } catch (error) {
    client.close();
    if (error instanceof Error && codeOf(error.cause) === 'ECONNREFUSED') return undefined;
    throw error;
  }
}

/** Undefined when no app runs on the folder. Rejects when one does, and is not answering. */
export async function runningAppStatus(dataDir: string): Promise<Status | undefined> {
  const app = await answeringApp(dataDir);
  app?.client.close();
  return app?.status;
}

async function openFolder(dataDir: string, access: 'read' | 'write'): Promise<Way> {
  const api = await (await import('../../engine/folder-api')).openFolderApi(dataDir, access);
  const send: Send = async (url, call) => {
    const { method, body, signal } = call;
    const content = body && { body: toWebStream(body.bytes), duplex: 'half' as const };
    const request = new Request(`http://localhost${url}`, { method, signal, headers: bodyHeaders(call), ...content });
    return (await api.fetch(request)).body ?? new Blob([]).stream();
  };
  return { send, close: () => api.close() };
}

function connectionOver(send: Send, isAppRunning: boolean, session?: string): Connection {
  const stream: Connection['stream'] = (path, params = {}, call = {}) => {
    const query = new URLSearchParams();
    for (const [name, value] of Object.entries({ session, ...params })) {
      if (value !== undefined) query.set(name, String(value));
    }
    return send(`${path}?${query.toString()}`, call);
  };
  return {
    isAppRunning,
    async call<Name extends RouteName>(name: Name, ...[input]: Optional<CallOf<Name>>) {
      const { params, body } = (input ?? {}) as { params?: UrlParams; body?: unknown };
      const content = body !== undefined && { body: { bytes: Readable.from([Buffer.from(JSON.stringify(body))]) } };
      const answer = await text(
        await send(urlOf(name, { session, ...params }), { method: splitRoute(name).method, ...content }),
      );
      return (answer === '' ? undefined : JSON.parse(answer)) as ResponseOf<Name>;
    },
    stream,
    json: async <Answer>(...request: Parameters<Connection['stream']>) =>
      (await json(await stream(...request))) as Answer,
  };
}

/** Of several with one name, the newest. */
export async function sessionIdOf(api: Connection, wanted: string): Promise<string> {
  const { sessions } = await api.json<SessionsResponse>('/api/sessions');
  const found = sessions.find(({ id }) => id === wanted) ?? sessions.find(({ name }) => name === wanted);
  if (!found) throw new Error(`There is no session ${JSON.stringify(wanted)}. "spanlight sessions" lists them.`);
  return found.id;
}

/** Without the app, the default session is the newest one with data. */
export async function withConnection<Result>(
  { dataDir, session }: ConnectionFlags,
  use: (api: Connection) => Promise<Result>,
  access: 'read' | 'write' = 'read',
): Promise<Result> {
  const app = await answeringApp(dataDir);
  async function useOver(way: Way): Promise<Result> {
    try {
      const api = connectionOver(way.send, app !== undefined);
      return await use(session ? connectionOver(way.send, api.isAppRunning, await sessionIdOf(api, session)) : api);
    } finally {
      await way.close();
    }
  }
  return app ? useOver(app.client) : folderInTurn(async () => useOver(await openFolder(dataDir, access)));
}
