/** The one way for a command to reach the API: through the running app, or else straight on the data folder. */
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import pLimit from 'p-limit';
import { findInstance } from '../../engine/instance-file';
import type { Instance } from '../../engine/instance-file';
import { splitRoute, urlOf } from '../../features/common/route';
import type { UrlParams } from '../../features/common/route';
import type {
  CallOf,
  Optional,
  ParamsOf,
  ResponseOf,
  RouteName,
  StreamRoute,
  UploadRoute,
} from '../../features/contract';
import type { Status } from '../../features/status/contract';
import { codeOf } from '../../shared/errors';
import { toWebStream } from '../../shared/web-stream';
import { AppClient, bodyHeaders } from './app-client';
import type { Call } from './app-client';

type Send = (url: string, call: Call) => Promise<AsyncIterable<Uint8Array>>;

interface Transfer<Name extends RouteName> {
  params: ParamsOf<Name>;
  signal: AbortSignal;
}

/** Each request rejects with the API's message. */
export interface Connection {
  /** Without the app, only the routes that need just the store are there. */
  isAppRunning: boolean;
  /** The id of the session that is read when none is named. */
  defaultSession(): Promise<string>;
  call<Name extends RouteName>(
    name: Name,
    ...input: Optional<CallOf<Name> & Pick<Call, 'signal'>>
  ): Promise<ResponseOf<Name>>;
  upload<Name extends UploadRoute>(
    name: Name,
    input: Transfer<Name> & Required<Pick<Call, 'body'>>,
  ): Promise<ResponseOf<Name>>;
  download<Name extends StreamRoute>(name: Name, input: Transfer<Name>): Promise<AsyncIterable<Uint8Array>>;
}

export interface ConnectionFlags {
  dataDir: string;
  /** An id or a name. Every request then goes to that session. */
  session?: string;
}

interface Way {
  send: Send;
  /** Only a folder has it. The app says which in its status. */
  defaultSession?: () => Promise<string>;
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
    return { client, status: await connectionOver(client, true).call('GET /api/status') };
  } catch (error) {
    client.close();
    if (error instanceof Error && codeOf(error.cause) === 'ECONNREFUSED') return undefined;
    throw error;
  }
}

/** For an engine that this process hosts, whose folder may be read-only and so hold no instance file. */
export async function withHostedEngine<Result>(
  { origin, token }: Pick<Instance, 'origin' | 'token'>,
  use: (api: Connection) => Promise<Result>,
): Promise<Result> {
  const client = new AppClient({ origin, token, pid: process.pid });
  return use(connectionOver(client, true)).finally(() => client.close());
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
  return { send, defaultSession: () => api.defaultSession(), close: () => api.close() };
}

function connectionOver({ send, defaultSession }: Way, isAppRunning: boolean, session?: string): Connection {
  const request = (name: RouteName, params: unknown, call: Call): ReturnType<Send> =>
    send(urlOf(name, { session, ...(params as UrlParams) }), { method: splitRoute(name).method, ...call });
  async function responseTo<Name extends RouteName>(
    name: Name,
    params: unknown,
    call: Call,
  ): Promise<ResponseOf<Name>> {
    const response = await text(await request(name, params, call));
    return (response === '' ? undefined : JSON.parse(response)) as ResponseOf<Name>;
  }
  return {
    isAppRunning,
    defaultSession:
      defaultSession ?? (async () => (await responseTo('GET /api/status', { session: '' }, {})).sessionId),
    call(name, ...[input]) {
      const { params, body, signal } = (input ?? {}) as { params?: unknown; body?: unknown; signal?: AbortSignal };
      const content = body === undefined ? undefined : { bytes: Readable.from([Buffer.from(JSON.stringify(body))]) };
      return responseTo(name, params, { body: content, signal });
    },
    upload: (name, { params, ...call }) => responseTo(name, params, call),
    download: (name, { params, ...call }) => request(name, params, call),
  };
}

/** Of several with one name, the newest. */
export async function sessionIdOf(api: Connection, wanted: string): Promise<string> {
  const { sessions } = await api.call('GET /api/sessions');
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
      const api = connectionOver(way, app !== undefined);
      return await use(session ? connectionOver(way, api.isAppRunning, await sessionIdOf(api, session)) : api);
    } finally {
      await way.close();
    }
  }
  return app ? useOver(app.client) : folderInTurn(async () => useOver(await openFolder(dataDir, access)));
}
