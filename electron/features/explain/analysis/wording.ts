/** An explanation in words, the same in the window, the CLI and MCP. */
import type { Group, Trait } from '../contract';

/** Two members that share a value can't be told from chance, unless the rest is very large. */
const FEW = 5;

const number = (count: number): string => count.toLocaleString('en-US');
const counted = (count: number, noun: string): string => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

export const percentText = (share: number): string => `${Number((share * 100).toFixed(1))}%`;

export const sharesText = ({ selectedShare, restShare }: Trait): string =>
  `${percentText(selectedShare)} against ${percentText(restShare)}`;

export const callsText = (calls: number): string => String(Number(calls.toFixed(1)));

export function groupSummary(noun: string, selected: Group, rest: Group, differences: number): string {
  if (selected.count + rest.count === 0) return `There are no ${noun}s to compare.`;
  if (selected.count === 0) return `The selection holds none of the ${counted(rest.count, noun)}.`;
  if (rest.count === 0) return `The selection holds every ${noun}, so there are no others to compare it with.`;
  const isSampled = selected.sampled < selected.count || rest.sampled < rest.count;
  const sample = isSampled ? `, by a random sample of ${number(selected.sampled)} and ${number(rest.sampled)}` : '';
  const compared = `Compared ${counted(selected.count, noun)} with ${counted(rest.count, 'other')}${sample}.`;
  if (differences > 0) return compared;
  const advice = Math.min(selected.count, rest.count) < FEW ? ' So few can hardly show a pattern.' : '';
  return `${compared} No value sets them apart by more than chance would.${advice}`;
}

export function traceSummary(durationNs: number, peers: number, medianNs: number | undefined, isSlow: boolean): string {
  if (medianNs === undefined) return 'This session has no other trace of its kind to compare it with.';
  const median = `the median of ${counted(peers, 'other')} of its kind`;
  if (!isSlow) return `This trace is not markedly slower than ${median}.`;
  if (medianNs === 0) return `This trace took time, where ${median} is zero.`;
  return `This trace took ${number(Number((durationNs / medianNs).toPrecision(2)))} times ${median}.`;
}
