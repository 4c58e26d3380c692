import { Option } from 'commander';
import type { Command } from 'commander';
import { counted, LEVELS } from '../../features/findings/analysis/finding';
import type { Level } from '../../features/findings/analysis/finding';
import type { FindingExample, FindingsResponse, FindingView } from '../../features/findings/contract';
import { jsonLine, print, printable } from '../output/terminal';
import { addListCommand, withSession } from './query-command';
import type { QueryFlags } from './query-command';

interface FindingsFlags extends QueryFlags {
  failOn?: Level;
  mute?: string;
  unmute?: string;
}

function exampleText(example: FindingExample): string {
  const note = example.note ? `: ${example.note}` : '';
  if (example.signal === 'traces') return `${example.name}, span ${example.spanId} of trace ${example.traceId}${note}`;
  return example.signal === 'logs'
    ? `log record ${example.key} of ${example.service}${note}`
    : `metric ${example.name}${note}`;
}

function findingText({ id, level, title, detail, count, unit, services, why, fix, examples }: FindingView): string {
  const lines = [
    ...(detail ? detail.split('\n') : []),
    `Seen: ${counted(count, unit)}${services.length > 0 ? ` in ${services.join(', ')}` : ''}`,
    `Why:  ${why}`,
    `Fix:  ${fix}`,
    ...examples.map((example) => `See:  ${exampleText(example)}`),
    `Id:   ${id}`,
  ];
  return [`${level.toUpperCase()}  ${title}`, ...lines.map((line) => `  ${line}`)]
    .map((line) => `${printable(line)}\n`)
    .join('');
}

function remarks({ findings, total, muted, awaitingParents }: FindingsResponse): string[] {
  return [
    total > findings.length && `${findings.length} of ${total} findings. --limit shows more.`,
    total === 0 && 'No findings.',
    muted.length > 0 && `Muted: ${muted.map(({ id }) => id).join(', ')}`,
    awaitingParents > 0 && `Not judged yet: ${counted(awaitingParents, 'span')} whose parent may still be running.`,
  ].filter((remark) => remark !== false);
}

async function findings(q: string, flags: FindingsFlags): Promise<void> {
  const { mute, unmute, failOn, json, limit } = flags;
  const answer = await withSession(
    flags,
    async (api) => {
      if (mute) await api.call('POST /api/findings/{id}/mute', { params: { id: mute } });
      if (unmute) await api.call('DELETE /api/findings/{id}/mute', { params: { id: unmute } });
      return api.call('GET /api/findings', { params: { q, limit } });
    },
    { access: mute || unmute ? 'write' : 'read' },
  );
  // Set first, since a reader that leaves early ends the process.
  if (failOn && answer.findings.some(({ level }) => LEVELS.indexOf(level) >= LEVELS.indexOf(failOn)))
    process.exitCode = 1;
  if (json) return print(jsonLine(answer));
  await print(answer.findings.map(findingText).join('\n'));
  for (const remark of remarks(answer)) console.error(remark);
}

export function addFindingsCommand(program: Command): void {
  addListCommand(program, 'findings', 'say what is wrong with the telemetry, and how to fix it')
    .addOption(
      new Option('--fail-on <level>', 'exit with 1 if a finding has this level or a higher one').choices(LEVELS),
    )
    .option('--mute <id>', 'first mute this finding, in every session')
    .option('--unmute <id>', 'first unmute this finding')
    .action((query: string[], _options, command: Command) => findings(query.join(' '), command.optsWithGlobals()));
}
