/** The sentences that the window and the terminal share. */
import { counted, listed, unitOf } from '../../findings/analysis/finding';
import type { PipelineReport, ReplayReport, ReplayResponse, RuleReport } from '../contract';

/** Such as `−42%` or `×12`. Empty when nothing changed. */
export function changeText(before: number, after: number): string {
  if (before === after) return '';
  if (before === 0) return 'new';
  if (after >= 10 * before) return `×${Math.round(after / before).toLocaleString('en')}`;
  // Neither a small change nor a small remainder is rounded away.
  const exact = Math.max(0.1, (Math.abs(after - before) / before) * 100);
  const isNearlyAll = after < before && after > 0 && exact > 99;
  const percent = isNearlyAll ? Math.floor(exact * 10) / 10 : Number(exact.toFixed(exact < 10 ? 1 : 0));
  return `${after < before ? '−' : '+'}${percent}%`;
}

export function whyUnmatched({ tries, matches, failures }: RuleReport): string {
  if (tries === 0) return 'nothing reached it';
  const failed = failures > 0 ? `, ${counted(failures, 'error')}` : '';
  return matches > 0
    ? `ran ${counted(matches, 'time')} and changed nothing${failed}`
    : `tried ${counted(tries, 'time')}${failed}`;
}

/** Nothing, for a pipeline that was fed as its config says, or whose signal the input lacks. */
export function feedingSentence(
  { id, signal, receivers, feeding, items }: PipelineReport,
  input: ReplayResponse['input'],
): string | undefined {
  if (!input.some((each) => each.signal === signal)) return undefined;
  const names = listed(receivers, 'disjunction');
  const amount = counted(items, unitOf([{ signal }]));
  if (feeding === 'stand-in') return `${id} has no OTLP receiver. It was given ${amount} as if from ${names}.`;
  if (feeding !== 'own-scope') return undefined;
  return items > 0
    ? `${id} has no OTLP receiver. It was given only the ${amount} that came from ${names}.`
    : `${id} has no OTLP receiver, and was not fed: nothing in the input is known to come from ${names}.`;
}

export const inputText = (input: ReplayResponse['input']): string =>
  listed(input.map((each) => counted(each.items, unitOf([each]))));

/** An exporter of a signal that the input lacks has nothing to say. */
export const exportersInUse = (
  { exporters }: ReplayReport,
  input: ReplayResponse['input'],
): ReplayReport['exporters'] =>
  exporters.filter(({ signal, after }) => after.items > 0 || input.some((each) => each.signal === signal));
