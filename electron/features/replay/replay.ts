/** A replay from its input to its report, for the engine's routes and the command line alike. */
import { typeOf } from '../../collector/config/document';
import type { CollectorConfig } from '../../collector/config/model';
import { ConfigReplay } from '../../collector/service/replay/config-replay';
import { Recording } from '../../collector/service/replay/recording';
import { importFiles } from '../../formats/files/import-file';
import type { NamedFile } from '../../formats/files/multipart';
import { countItems } from '../../otlp/batch';
import { SIGNALS } from '../../otlp/model';
import { didYouMean } from '../../shared/suggest';
import type { Database } from '../../store/database/database';
import { countMatches, readBatches } from '../../store/search/read-batches';
import type { ImportWriter } from '../../store/sessions/import-writer';
import type { Counts } from '../common/contract';
import { badRequest } from '../common/requests';
import type { Transfer } from '../transfers/transfers';
import { compareReports } from './analysis/comparison';
import type { ReplayReport, ReplayResponse } from './contract';
import { reportOf } from './responses';
import { SecretWatch } from './secrets';

export interface Candidate {
  name: string;
  /** Loaded as a rehearsal. */
  config: CollectorConfig;
  savedSwitch?: (pipeline: string, processor: string) => boolean | undefined;
}

export interface ReplayJob extends Pick<Transfer, 'view' | 'signal'> {
  candidates: Candidate[];
  feed: string[];
  inputName: string;
  input: { files: AsyncIterable<NamedFile> | NamedFile[]; note?: string } | { database: Database };
  /** As `Sessions.import`: the session exists only once `fill` has succeeded. */
  makeSession<Result>(
    name: string,
    fill: (store: ImportWriter, scratchPath: string) => Promise<Result>,
  ): Promise<{ id: string; counts: Counts; result: Result }>;
}

type InputReport = Pick<ReplayResponse, 'format' | 'fileCount' | 'problems' | 'problemCount'>;
type Played = InputReport & Pick<ReplayResponse, 'input' | 'reports'>;

async function record(
  { input, view, signal }: ReplayJob,
  recording: Recording,
  spoolPath: string,
): Promise<InputReport> {
  if ('files' in input) {
    return importFiles(input.files, {
      spoolPath,
      signal,
      async write(batches, { share }) {
        await recording.add(batches, true);
        Object.assign(view, { step: 'reading', share, items: recording.items });
      },
    });
  }
  const everything = { terms: [] };
  const total = await countMatches(input.database, everything, SIGNALS);
  if (total === 0) throw badRequest('The session is empty, so there is nothing to replay.');
  for await (const batch of readBatches(input.database, everything, SIGNALS)) {
    signal.throwIfAborted();
    await recording.add([batch], false);
    Object.assign(view, { step: 'reading', share: Math.min(1, recording.items / total), items: recording.items });
  }
  return { fileCount: 0, problems: [], problemCount: 0 };
}

function checkFeed({ feed, candidates }: ReplayJob): void {
  const ids = candidates.flatMap(({ config }) =>
    config.pipelines.filter(({ receivers }) => receivers.length > 0).map(({ id }) => id),
  );
  const unknown = feed.find((id) => !ids.includes(id));
  if (unknown !== undefined)
    throw badRequest(`There is no pipeline "${unknown}" with a receiver to feed${didYouMean(unknown, ids)}.`);
}

/** Each session is made within the one before, so that a failure or a cancel leaves none. */
async function play(
  job: ReplayJob,
  { name, config, savedSwitch }: Candidate,
  later: Candidate[],
  earlier?: [Recording, InputReport],
): Promise<Played> {
  const { view, signal, feed, candidates, input } = job;
  const { id, counts, result } = await job.makeSession(
    `${job.inputName} through ${name}`,
    async (store, scratchPath) => {
      const recording =
        earlier?.[0] ??
        (await Recording.create(
          `${scratchPath}-recording`,
          candidates.map((each) => each.config),
        ));
      try {
        const read = earlier?.[1] ?? (await record(job, recording, scratchPath));
        const secrets = new SecretWatch();
        let items = 0;
        const outcome = await new ConfigReplay(config, recording, {
          signal,
          feed,
          store,
          isEnabled: (pipeline, processor) =>
            savedSwitch?.(pipeline, processor) ?? !config.switchedOff.includes(processor),
          onInput(batch) {
            secrets.input(batch);
            items += countItems(batch);
            const done = candidates.length - later.length - 1 + items / Math.max(recording.items, 1);
            Object.assign(view, { step: 'replaying', share: done / candidates.length, items });
          },
          onExport(exporter, batch) {
            if (typeOf(exporter) !== 'nop') secrets.exported(exporter, batch);
          },
        }).run();
        const rest = later[0] && (await play(job, later[0], later.slice(1), [recording, read]));
        return { read, outcome, secrets: secrets.report(), others: rest?.reports ?? [] };
      } finally {
        if (!earlier) await recording.close();
      }
    },
  );
  const { read, outcome, secrets, others } = result;
  const report: ReplayReport = { config: name, sessionId: id, counts, ...reportOf(config, outcome), secrets };
  if ('files' in input && input.note) report.notes.unshift(input.note);
  return { ...read, input: outcome.input, reports: [report, ...others] };
}

export async function replay(job: ReplayJob): Promise<ReplayResponse> {
  checkFeed(job);
  const [candidate, ...later] = job.candidates;
  const played = candidate && (await play(job, candidate, later));
  const [first, second] = played?.reports ?? [];
  if (!played || !first) throw badRequest('A replay needs a config.');
  return {
    sessionId: first.sessionId,
    counts: first.counts,
    ...played,
    comparison: second && compareReports(first, second),
  };
}
