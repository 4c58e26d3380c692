import type { Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import QuickLRU from 'quick-lru';
import { Readable } from 'node:stream';
import { boundaryOf, formFiles } from '../../formats/files/multipart';
import type { NamedFile } from '../../formats/files/multipart';
import { messageOf } from '../../shared/errors';
import { badRequest, databaseFor, notFound, unprocessable } from '../common/requests';
import { checkedJson, serveRoutes } from '../common/serve-routes';
import { MAX_CONFIG_LENGTH } from '../pipeline/analysis/limits';
import type { PipelineContext } from '../pipeline/context';
import { MAX_SESSION_NAME_LENGTH } from '../sessions/analysis/limits';
import { received } from '../transfers/import';
import { transfersOf } from '../transfers/transfers';
import type { Transfer } from '../transfers/transfers';
import { REPLAY_ROUTES, ReplaySetup } from './contract';
import type { ReplayConfig, ReplayResponse } from './contract';
import type { Candidate, ReplayJob } from './replay';

const KEPT_REPLAYS = 20;
/** Two configs, with room for JSON's escapes. */
const MOST_SETUP_BYTES = 8 * MAX_CONFIG_LENGTH;

type Request = Pick<ReplayJob, 'input' | 'inputName'> & { setup: ReplaySetup };

async function setupIn(part: NamedFile | undefined): Promise<ReplaySetup> {
  if (part?.name !== 'setup') throw badRequest('The first part of the form must be named "setup".');
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of part.bytes) {
    if ((size += chunk.length) > MOST_SETUP_BYTES) throw badRequest('The part "setup" is too large.');
    chunks.push(chunk);
  }
  return checkedJson(Buffer.concat(chunks).toString(), ReplaySetup) as ReplaySetup;
}

async function formRequest(http: Context, transfer: Transfer): Promise<Request> {
  const boundary = boundaryOf(http.req.header('content-type'));
  if (!boundary) throw badRequest('The body must be multipart/form-data: the part "setup", and then the files.');
  const files = formFiles(received(http, transfer), boundary);
  const first = await files.next();
  return { setup: await setupIn(first.done ? undefined : first.value), input: { files }, inputName: 'Files' };
}

async function pastedInput(record: string): Promise<Omit<Request, 'setup'>> {
  const { file, note } = (await import('./analysis/pasted-record')).fileOfPasted(record, Date.now());
  return {
    input: { files: [{ name: '', bytes: Readable.from([Buffer.from(file)]) }], note },
    inputName: 'Pasted record',
  };
}

export function replayRoutes(context: PipelineContext): Hono {
  const { sessions, config: running, switches, activity } = context;
  const kept = new QuickLRU<string, ReplayResponse>({ maxSize: KEPT_REPLAYS });

  async function candidateOf({ name, text, select }: ReplayConfig, index: number): Promise<Candidate> {
    const title = name ?? (text === undefined ? 'the running config' : `config ${index + 1}`);
    const draft =
      text === undefined
        ? { text: running.text, select: context.collector.config.editable.manifest?.name }
        : { text, select };
    const config = await running
      .load({ ...draft, rehearse: true })
      .catch((error: unknown) => unprocessable(`${title}: ${messageOf(error)}`));
    return { name: title, config, savedSwitch: text === undefined ? (...step) => switches.get(...step) : undefined };
  }

  async function run(
    http: Context,
    id: string | undefined,
    read: (transfer: Transfer) => Promise<Request>,
  ): Promise<ReplayResponse> {
    const transfer = transfersOf(context).start(http, id, 'reading');
    try {
      const { setup, input, inputName } = await read(transfer);
      const response = await (
        await import('./replay')
      ).replay({
        view: transfer.view,
        signal: transfer.signal,
        candidates: await Promise.all(setup.configs.map(candidateOf)),
        feed: setup.feed,
        input,
        inputName: setup.name ?? inputName,
        makeSession: (name, fill) => sessions.import(name.slice(0, MAX_SESSION_NAME_LENGTH), fill),
      });
      for (const { sessionId } of response.reports) kept.set(sessionId, response);
      transfer.end();
      activity.changed();
      return response;
    } catch (error) {
      transfer.end(error);
      throw transfer.signal.aborted ? new HTTPException(409, { message: 'The replay was cancelled.' }) : error;
    }
  }

  return serveRoutes(REPLAY_ROUTES, {
    'POST /api/replays': ({ http, params, body: { record, ...setup } }) =>
      run(http, params.transfer, async () =>
        record === undefined
          ? { setup, input: { database: await databaseFor(context, params) }, inputName: 'Session' }
          : { setup, ...(await pastedInput(record)) },
      ),
    'POST /api/replays/files': ({ http, params }) =>
      run(http, params.transfer, (transfer) => formRequest(http, transfer)),
    'GET /api/replays/{sessionId}'({ params }) {
      const response = kept.get(params.sessionId);
      if (!response)
        throw notFound('That report is gone: reports last only while Spanlight runs. Replay again to get it back.');
      return response;
    },
  });
}
