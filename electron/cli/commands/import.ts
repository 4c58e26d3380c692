import { basename, resolve } from 'node:path';
import { addAbortSignal } from 'node:stream';
import type { Command } from 'commander';
import type { ImportResponse } from '../../features/transfers/contract';
import { importName } from '../../formats/files/names';
import { withConnection } from '../connection/connection';
import type { Connection } from '../connection/connection';
import { withProgress } from '../connection/progress';
import { repeated } from '../flags/engine-flags';
import { describeCounts } from '../output/cells';
import { jsonLine, print, printable, warn } from '../output/terminal';
import type { ReplayFlags } from '../replay/replay-files';
import { ImportInputs } from './import-inputs';

type ImportFlags = ReplayFlags & { json?: boolean };
type Problems = Pick<ImportResponse, 'problems' | 'problemCount'>;

function importText({ counts, sessionId, fileCount }: ImportResponse): string {
  return `Imported ${describeCounts(counts)}${fileCount > 1 ? ` from ${fileCount} files` : ''} into session ${sessionId}.\n`;
}

function printProblems({ problems, problemCount }: Problems): void {
  for (const { place, message } of problems) console.error(printable(`${place}: ${message}`));
  if (problemCount > problems.length) console.error(`... and ${problemCount - problems.length} more problems.`);
}

export function reportImport(answer: ImportResponse): Promise<void> {
  printProblems(answer);
  return print(importText(answer));
}

const nameOfFiles = (paths: string[]): string =>
  importName(paths.filter((path) => path !== '-').map((path) => basename(resolve(path))));

async function report<Answer extends Problems>(
  answer: Answer | undefined,
  { unopened }: ImportInputs,
  flags: ImportFlags,
  textOf: (answer: Answer) => string,
): Promise<void> {
  if (!answer) return;
  answer.problems.unshift(...unopened.map(({ place, message }) => ({ place, message: `Skipped. ${message}` })));
  answer.problemCount += unopened.length;
  if (unopened.length > 0) process.exitCode = 1;
  if (flags.json) return print(jsonLine(answer));
  printProblems(answer);
  return print(textOf(answer));
}

async function importFiles(paths: string[], flags: ImportFlags): Promise<void> {
  const { compare, feed, set, featureGates, collectorVersion, rehearse } = flags;
  if (compare ?? feed)
    throw new Error(`--${compare ? 'compare' : 'feed'} needs a --config to replay the files through.`);
  for (const [flag, value] of Object.entries({
    set,
    'feature-gates': featureGates,
    'collector-version': collectorVersion,
    rehearse,
  })) {
    if (value) warn(`--${flag} is ignored: it has no effect on "spanlight import" without --config.`);
  }
  const inputs = new ImportInputs();
  const body = await inputs.body(paths);
  const name = flags.name ?? (nameOfFiles(paths) || undefined);
  const send = (api: Connection): Promise<ImportResponse | undefined> =>
    withProgress(api, ({ transfer, signal }) => {
      addAbortSignal(signal, body.bytes);
      return api.upload('POST /api/import', { params: { name, transfer }, body, signal });
    });
  await report(
    await withConnection(flags, send, 'write').finally(() => body.bytes.destroy()),
    inputs,
    flags,
    importText,
  );
}

/** The components load only for a replay. */
async function importThroughConfig(paths: string[], flags: ImportFlags): Promise<void> {
  const [{ loadCandidates, replayFiles }, { replayText }] = await Promise.all([
    import('../replay/replay-files'),
    import('../replay/report-text'),
  ]);
  const candidates = await loadCandidates(flags);
  const inputs = new ImportInputs();
  const body = await inputs.body(paths);
  const replayed = replayFiles(candidates, body, nameOfFiles(paths) || 'Standard input', flags);
  await report(await replayed.finally(() => body.bytes.destroy()), inputs, flags, replayText);
}

export function addImportCommand(program: Command): void {
  program
    .command('import')
    .description(
      'make one new session from files, folders or zips: OTLP, Jaeger, Zipkin, Tempo, X-Ray and more; with --config, replay them through it as a rehearsal, and report what it would drop and send',
    )
    .argument('<paths...>', '- reads standard input')
    .option('--name <name>', "the session's name (default: the first file's)")
    .option('--compare <file>', 'a second config to replay the same files through; repeats, as --config does', repeated)
    .option('--feed <pipeline>', 'replay into this pipeline too, though it has no OTLP receiver; repeats', repeated)
    .option('--json', "print the API's answer")
    .action((paths: string[], _options, command: Command) => {
      const flags = command.optsWithGlobals<ImportFlags>();
      return (flags.config.length > 0 ? importThroughConfig : importFiles)(paths, flags);
    });
}
