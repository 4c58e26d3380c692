/** Runs scripts in the language of Prometheus's `.test` files (`load`, `eval`, `clear`) on the evaluator. */
import { Budget } from '../../../electron/features/promql/analysis/budget';
import { Notes, PromqlError } from '../../../electron/features/promql/analysis/errors';
import { evaluateQuery } from '../../../electron/features/promql/analysis/query';
import type { Samples, SeriesSource } from '../../../electron/features/promql/analysis/series';
import { matchesAll } from '../../../electron/features/promql/analysis/syntax/matchers';
import { parsePromDuration } from '../../../electron/features/promql/analysis/syntax/times';
import { labelsKey, type Labels } from '../../../electron/formats/prometheus/samples';

type Item = number | 'stale' | undefined;

export interface Outcome {
  line: number;
  query: string;
  /** It reads or gives native histograms, which the notation is not read for. */
  hasHistograms: boolean;
  /** Undefined if it passed. */
  fault?: string;
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const SERIES = new RegExp(String.raw`^([\w:]*)(?:\{(?!\{)((?:${QUOTED}|'[^']*'|[^}"'])*)\})?(@st)?\s*(.*)$`);
const PAIR = new RegExp(String.raw`(\w+|${QUOTED})\s*(?:=\s*(${QUOTED}|'[^']*'))?`, 'g');
const NUMBER = String.raw`[+-]?(?:inf|nan|[\d.]+(?:e[+-]?\d+)?)`;
const RUN = new RegExp(`^(${NUMBER})(${NUMBER})?x(\\d+)$`, 'i');

const unquote = (text: string): string => (text[0] === '"' ? JSON.parse(text) : text.replace(/^['`]|['`]$/g, ''));
const numberOf = (text: string) => Number(text.replace(/inf$/i, 'Infinity'));
const millis = (text: string) => (text[0] === '-' ? -parsePromDuration(text.slice(1))! : parsePromDuration(text)!);

/** `1+2x3` is 1 3 5 7, and `_x2` is two gaps. */
function expand(word: string): Item[] {
  if (word === 'stale') return ['stale'];
  if (word[0] === '_') return new Array(Number(word.slice(2) || 1)).fill(undefined);
  const [, first, step = '0', times] = RUN.exec(word) ?? [];
  if (!first) return [numberOf(word)];
  const items = [numberOf(first)];
  while (items.length <= Number(times)) items.push(items.at(-1)! + numberOf(step));
  return items;
}

function readSeries(line: string) {
  const [, name, pairs = '', isStartTimes, rest = ''] = SERIES.exec(line)!;
  const labels: Labels = new Map(name ? [['__name__', name]] : []);
  for (const [, key, value] of pairs.matchAll(PAIR)) {
    if (value === undefined) labels.set('__name__', unquote(key!));
    else if (unquote(value)) labels.set(unquote(key!), unquote(value));
  }
  const hasHistograms = rest.includes('{{');
  const words = hasHistograms || isStartTimes ? [] : rest.replace(/#.*/, '').split(/\s+/).filter(Boolean);
  return { labels, hasHistograms, items: words.flatMap(expand) };
}

class MemorySource implements SeriesSource {
  private readonly all = new Map<string, { labels: Labels; samples: Map<number, number | 'stale'> }>();
  readonly histograms: Labels[] = [];
  selectedHistograms = false;

  load(command: string, lines: string[]) {
    const [word, interval] = command.split(/\s+/);
    for (const { labels, hasHistograms, items } of lines.map(readSeries)) {
      const name = labels.get('__name__') ?? '';
      if (hasHistograms) this.histograms.push(labels);
      if (word === 'load_with_nhcb' && labels.has('le')) {
        this.histograms.push(new Map(labels).set('__name__', name.replace(/_bucket$/, '')).set('le', ''));
      }
      const series = this.all.get(labelsKey(labels)) ?? { labels, samples: new Map() };
      this.all.set(labelsKey(labels), series);
      items.forEach((item, index) => item !== undefined && series.samples.set(index * millis(interval!), item));
    }
  }

  select: SeriesSource['select'] = (matchers, from, to) => {
    this.selectedHistograms ||= this.histograms.some((labels) => matchesAll(matchers, labels));
    const found = [...this.all.values()].filter(({ labels }) => matchesAll(matchers, labels));
    return Promise.resolve(
      found.map(({ labels, samples }): Samples => {
        const kept = [...samples].filter(([time]) => time >= from && time <= to).sort(([a], [b]) => a - b);
        return {
          labels,
          times: Float64Array.from(kept, ([time]) => time),
          values: Float64Array.from(kept, ([, value]) => Number(value)),
          stale: Uint8Array.from(kept, ([, value]) => Number(value === 'stale')),
        };
      }),
    );
  };
}

/** As near as Prometheus's own tests ask for. */
export function isClose(a: number, b: number, tolerance = 1e-6) {
  return (
    Object.is(a, b) || a === b || Math.abs(a - b) / Math.min(Math.abs(a) + Math.abs(b), Number.MAX_VALUE) < tolerance
  );
}

type Table = [labels: string, samples: [time: number, value: number][]][];

function tableOf({ resultType, result }: any): Table {
  return (resultType === 'scalar' ? [{ metric: {}, value: result }] : result).map(({ metric, value, values }: any) => [
    labelsKey(new Map(Object.entries(metric))),
    (values ?? [value]).map(([time, text]: [number, string]) => [Math.round(time * 1000), numberOf(text)]),
  ]);
}

function areSame(actual: Table, expected: Table, isOrdered: boolean) {
  const [left, right] = [actual, expected].map((table) =>
    isOrdered ? table : table.toSorted(([a], [b]) => (a < b ? -1 : 1)),
  );
  const shape = (table: Table) =>
    JSON.stringify(table.map(([labels, samples]) => [labels, samples.map(([time]) => time)]));
  const values = (table: Table) => table.flatMap(([, samples]) => samples.map(([, value]) => value));
  const wanted = values(right!);
  return shape(left!) === shape(right!) && values(left!).every((value, index) => isClose(value, wanted[index]!));
}

/** Holds it to its values, labels, times and order, or to failing. The wording of errors and notes is not compared. */
async function evaluate(command: string, lines: string[], source: MemorySource): Promise<Omit<Outcome, 'line'>> {
  const [, word, at, from, to, step, query = ''] =
    /^(\w+)\s+(?:instant(?:\s+at\s+(\S+))?|range\s+from\s+(\S+)\s+to\s+(\S+)\s+step\s+(\S+))\s+(.*)$/.exec(command)!;
  const expects = (what: string) => lines.find((line) => line.startsWith(`expect ${what}`))?.slice(8 + what.length);
  const times = step ? { start: millis(from!), end: millis(to!), step: millis(step) } : { time: millis(at ?? '0') };
  const [, first, interval] = /from (\S+) to \S+ step (\S+)/.exec(expects('range vector') ?? '') ?? [];
  const timeOf = (index: number) => millis(first ?? from ?? at ?? '0') + index * millis(interval ?? step ?? '1ms');
  const rows = lines
    .filter((line) => !/^expect(ed_\w+)?\s/.test(line))
    .map((line) => readSeries(new RegExp(`^${NUMBER}$`, 'i').test(line) ? `{} ${line}` : line));

  source.selectedHistograms = false;
  const budget = new Budget(50_000_000, () => Promise.resolve());
  const answer = await evaluateQuery({ query, ...times }, { source, budget, notes: new Notes() }).catch((error) => {
    if (error instanceof PromqlError) return error;
    throw error;
  });
  const words = new Set(query.match(/[\w:]+/g));
  const namesHistogram =
    answer instanceof Error && source.histograms.some((labels) => words.has(labels.get('__name__')!));
  const outcome = {
    query,
    hasHistograms: source.selectedHistograms || namesHistogram || rows.some((row) => row.hasHistograms),
  };

  const mustFail = word === 'eval_fail' || expects('fail') !== undefined;
  if (answer instanceof Error) {
    return mustFail && !answer.message.includes('not supported') ? outcome : { ...outcome, fault: answer.message };
  }
  if (outcome.hasHistograms) return outcome;
  const expected = rows
    .map(({ labels, items }): Table[0] => [
      labelsKey(labels),
      items.flatMap((item, index) => (typeof item === 'number' ? [[timeOf(index), item] as [number, number]] : [])),
    ])
    .filter(([, samples]) => samples.length > 0);
  const { data } = answer;
  const passes =
    data.resultType === 'string'
      ? data.result[1] === unquote(expects('string') ?? '')
      : areSame(tableOf(data), expected, word === 'eval_ordered' || expects('ordered') !== undefined);
  return passes && !mustFail ? outcome : { ...outcome, fault: `got ${JSON.stringify(data.result)}` };
}

export async function runScript(script: string): Promise<Outcome[]> {
  const blocks: { line: number; command: string; lines: string[] }[] = [];
  script.split('\n').forEach((untrimmed, index) => {
    const text = untrimmed.trim();
    if (/^(load|load_with_nhcb|eval|eval_[a-z]+)\s+(\d|instant|range)|^clear$/.test(text)) {
      blocks.push({ line: index + 1, command: text, lines: [] });
    } else if (text !== '' && text[0] !== '#') blocks.at(-1)!.lines.push(text);
  });
  let source = new MemorySource();
  const outcomes: Outcome[] = [];
  for (const { line, command, lines } of blocks) {
    if (command === 'clear') source = new MemorySource();
    else if (command.startsWith('load')) source.load(command, lines);
    else outcomes.push({ line, ...(await evaluate(command, lines, source)) });
  }
  return outcomes;
}
