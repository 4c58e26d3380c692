import { basename, resolve } from 'node:path';
import { addAbortSignal } from 'node:stream';
import type { Command } from 'commander';
import type { ImportResponse } from '../../features/transfers/contract';
import { importName } from '../../formats/files/names';
import { withConnection } from '../connection/connection';
import type { Connection, ConnectionFlags } from '../connection/connection';
import { withProgress } from '../connection/progress';
import { describeCounts } from '../output/cells';
import { jsonLine, print, printable } from '../output/terminal';
import { ImportInputs } from './import-inputs';

type ImportFlags = ConnectionFlags & { name?: string; json?: boolean };

export function reportImport({ counts, sessionId, fileCount, problems, problemCount }: ImportResponse): Promise<void> {
  for (const { place, message } of problems) console.error(printable(`${place}: ${message}`));
  if (problemCount > problems.length) console.error(`... and ${problemCount - problems.length} more problems.`);
  return print(
    `Imported ${describeCounts(counts)}${fileCount > 1 ? ` from ${fileCount} files` : ''} into session ${sessionId}.\n`,
  );
}

async function importFiles(paths: string[], flags: ImportFlags): Promise<void> {
  const inputs = new ImportInputs();
  const body = await inputs.body(paths);
  const name =
    flags.name ??
    (importName(paths.filter((path) => path !== '-').map((path) => basename(resolve(path)))) || undefined);
  const send = (api: Connection): Promise<ImportResponse | undefined> =>
    withProgress(api, ({ transfer, signal }) => {
      addAbortSignal(signal, body.bytes);
      return api.upload('POST /api/import', { params: { name, transfer }, body, signal });
    });
  const answer = await withConnection(flags, send, 'write').finally(() => body.bytes.destroy());
  if (!answer) return;
  const { unopened } = inputs;
  answer.problems.unshift(...unopened.map(({ place, message }) => ({ place, message: `Skipped. ${message}` })));
  answer.problemCount += unopened.length;
  if (unopened.length > 0) process.exitCode = 1;
  await (flags.json ? print(jsonLine(answer)) : reportImport(answer));
}

export function addImportCommand(program: Command): void {
  program
    .command('import')
    .description('make one new session from files, folders or zips: OTLP, Jaeger, Zipkin, Tempo, X-Ray and more')
    .argument('<paths...>', '- reads standard input')
    .option('--name <name>', "the session's name (default: the first file's)")
    .option('--json', "print the API's answer")
    .action((paths: string[], _options, command: Command) => importFiles(paths, command.optsWithGlobals()));
}
