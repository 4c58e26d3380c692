/**
 * `import --config`. The replay runs in this process, so that the config's variables and paths are this shell's, and a
 * running app only has to import what comes out.
 */
import { appendFile, mkdtemp, rm, stat } from 'node:fs/promises';
import { createReadStream } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { addAbortSignal, type Readable } from 'node:stream';
import { maskUrls } from '../../collector/config/mask';
import { loadRequestedConfig } from '../../engine/running-config';
import type { ReplayResponse } from '../../features/replay/contract';
import { replay } from '../../features/replay/replay';
import type { Candidate, ReplayJob } from '../../features/replay/replay';
import type { TransferView } from '../../features/transfers/contract';
import { boundaryOf, formFiles } from '../../formats/files/multipart';
import { encodeJson } from '../../otlp/json/codec';
import { withConnection } from '../connection/connection';
import type { Connection } from '../connection/connection';
import { showingProgress } from '../connection/progress';
import type { EngineFlags } from '../flags/engine-flags';
import { warn } from '../output/terminal';

export type ReplayFlags = EngineFlags & { name?: string; compare?: string[]; feed?: string[] };

const shortName = (source: string): string =>
  source.startsWith('yaml:') ? 'inline YAML' : maskUrls(source).replace(/^[^#]+/, (path) => basename(path));

/** Throws ConfigError. `--set` is part of the first config only, so that one file can be compared with and without it. */
export async function loadCandidates(flags: ReplayFlags): Promise<Candidate[]> {
  const requests = [flags, ...(flags.compare ? [{ ...flags, config: flags.compare, set: [] }] : [])];
  const nameOf = ({ config, set }: ReplayFlags): string =>
    config.map(shortName).join(' + ') + (set?.length ? ' with --set' : '');
  const areAlike = new Set(requests.map(nameOf)).size < requests.length;
  const candidates: Candidate[] = [];
  for (const request of requests) {
    const config = await loadRequestedConfig({ ...request, rehearse: true, whenPortTaken: 'fail' });
    const name = nameOf(request);
    candidates.push({ name: areAlike ? `${name} (${request === flags ? '--config' : '--compare'})` : name, config });
  }
  return candidates;
}

/** What comes out waits in a private temporary folder, until all has gone well. */
function sessionMaker(
  api: Connection,
  view: TransferView,
  signal: AbortSignal,
  givenName: () => string | undefined,
): ReplayJob['makeSession'] {
  return async (usualName, fill) => {
    const name = givenName() ?? usualName;
    const folder = await mkdtemp(join(tmpdir(), 'spanlight-replay-'));
    try {
      const path = join(folder, 'output');
      await appendFile(path, '');
      const result = await fill(
        (batches) => appendFile(path, batches.map((batch) => `${encodeJson(batch)}\n`).join('')),
        join(folder, 'input'),
      );
      Object.assign(view, { step: 'storing', share: undefined });
      const { size } = await stat(path);
      const body = { bytes: createReadStream(path), size };
      const { sessionId, counts, problems } = await api
        .upload('POST /api/import', { params: { name, empty: String(size === 0) }, body, signal })
        .finally(() => body.bytes.destroy());
      for (const { message } of problems) warn(`in storing what came out: ${message}`);
      return { id: sessionId, counts, result };
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  };
}

/** Nothing, if it was cancelled. */
export function replayFiles(
  candidates: Candidate[],
  { bytes, type }: { bytes: Readable; type?: string },
  inputName: string,
  flags: ReplayFlags,
): Promise<ReplayResponse | undefined> {
  const view: TransferView = { id: '', state: 'running', step: 'reading', items: 0 };
  const boundary = boundaryOf(type);
  const input = { files: boundary ? formFiles(bytes, boundary) : [{ name: '', bytes }] };
  // `--name` is the first session's.
  const names = [flags.name];
  const run = (api: Connection): Promise<ReplayResponse | undefined> =>
    showingProgress(
      () => Promise.resolve(view),
      ({ signal }) => {
        addAbortSignal(signal, bytes);
        const makeSession = sessionMaker(api, view, signal, () => names.shift());
        return replay({ candidates, feed: flags.feed ?? [], input, inputName, view, signal, makeSession });
      },
    );
  return withConnection(flags, run, 'write');
}
