import { counted } from '../../features/findings/analysis/finding';
import {
  changeText,
  exportersInUse,
  feedingSentence,
  inputText,
  whyUnmatched,
} from '../../features/replay/analysis/wording';
import type {
  ComparedVolume,
  ProcessorReport,
  ReplayReport,
  ReplayResponse,
  Volume,
} from '../../features/replay/contract';
import { describeCounts } from '../output/cells';
import { printable, table } from '../output/terminal';
import type { Column } from '../output/terminal';

const DETAILS_SHOWN = 5;

const list = (title: string, lines: string[]): string =>
  lines.length === 0 ? '' : `${title}\n${lines.map((line) => `  ${printable(line)}\n`).join('')}`;

function volumeTable(rows: ComparedVolume[]): string {
  const figure = (name: keyof Volume): Column<ComparedVolume> => ({
    title: name.toUpperCase(),
    text({ signal, first, second }) {
      const change = changeText(first[name], second[name]);
      return name === 'series' && signal !== 'metrics'
        ? ''
        : `${first[name]} → ${second[name]}${change && ` (${change})`}`;
    },
  });
  const columns: Column<ComparedVolume>[] = [
    { title: 'EXPORTER', text: ({ exporter }) => exporter ?? '(all)' },
    { title: 'SIGNAL', text: ({ signal }) => signal },
    figure('items'),
    figure('bytes'),
    ...(rows.some(({ signal }) => signal === 'metrics') ? [figure('series')] : []),
  ];
  return rows.length === 0 ? '' : table(columns, rows);
}

function processorTable(processors: ProcessorReport[]): string {
  const count = (
    title: string,
    name: 'itemsIn' | 'dropped' | 'changed' | 'added' | 'refused' | 'itemsOut',
  ): Column<ProcessorReport> => ({ title, isNumber: true, text: (row) => String(row[name]) });
  const columns: Column<ProcessorReport>[] = [
    { title: 'PIPELINE', text: ({ pipeline }) => pipeline },
    { title: 'PROCESSOR', text: ({ id, bypassed }) => (bypassed ? `${id} (bypassed)` : id) },
    count('IN', 'itemsIn'),
    count('DROPPED', 'dropped'),
    count('CHANGED', 'changed'),
    ...(['added', 'refused'] as const)
      .filter((name) => processors.some((each) => each[name] > 0))
      .map((name) => count(name.toUpperCase(), name)),
    count('OUT', 'itemsOut'),
  ];
  return processors.length === 0 ? '' : table(columns, processors);
}

function details({ pipeline, id, reasons, fields }: ProcessorReport): string {
  const first = (lines: string[]): string[] =>
    lines.length > DETAILS_SHOWN ? [...lines.slice(0, DETAILS_SHOWN), '… (--json lists more)'] : lines;
  return list(printable(`${id} in ${pipeline}`), [
    ...first(reasons.map(({ reason, items }) => `dropped ${items}: ${reason}`)),
    ...first(fields.map(({ path, change, items }) => `${change} ${path} in ${items}`)),
  ]);
}

function reportText(report: ReplayReport, input: ReplayResponse['input']): string[] {
  const { config, sessionId, counts, pipelines, rules, unmatchedRules, secrets, notes } = report;
  const processors = report.processors.filter(({ itemsIn }) => itemsIn > 0);
  const feeding = pipelines.flatMap((pipeline) => {
    const sentence = feedingSentence(pipeline, input);
    return sentence && pipeline.feeding === 'own-scope'
      ? `${sentence} --feed ${pipeline.id} gives it everything.`
      : (sentence ?? []);
  });
  const bypassed = new Set(processors.flatMap(({ id, bypassed: why }) => (why ? `${id}: ${why}` : [])));
  return [
    `${printable(`Replayed ${inputText(input)} through ${config}. Nothing was sent.`)}\nImported ${describeCounts(counts)} into session ${sessionId}.\n`,
    volumeTable(
      exportersInUse(report, input).map(({ id, signal, before, after }) => ({
        exporter: id,
        signal,
        first: before,
        second: after,
      })),
    ),
    processorTable(processors),
    processors.map(details).join(''),
    list(
      `Rules that never matched (${unmatchedRules.length} of ${rules.length})`,
      unmatchedRules.map((rule) => `${rule.component}: ${rule.kind} ${rule.text} (${whyUnmatched(rule)})`),
    ) || (rules.length > 0 ? 'Every rule matched.\n' : ''),
    list(
      'Secrets that would still leave',
      secrets.map(
        ({ title, count, unit, exporters }) => `${title}: ${counted(count, unit)} to ${exporters.join(', ')}`,
      ),
    ) || 'No secret was found in what would leave.\n',
    list('Notes', [...feeding, ...bypassed, ...notes]),
  ];
}

export function replayText({ input, reports, comparison }: ReplayResponse): string {
  const compared = comparison?.filter(({ first, second }) => first.items + second.items > 0);
  const heading = printable(`What would be sent: ${reports.map(({ config }) => config).join(' → ')}`);
  const parts = [
    ...reports.flatMap((report) => reportText(report, input)),
    compared ? `${heading}\n${volumeTable(compared) || 'Nothing, by either.\n'}` : '',
  ];
  return parts.filter(Boolean).join('\n');
}
