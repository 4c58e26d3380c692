/** What Explore is asked, as the URL holds it. */
import { figuresFor } from '../../../electron/features/explore/analysis/figures';
import type { GroupSort, PinnedGrouping } from '../../../electron/features/explore/contract';
import { FIGURES, PRESETS } from '../../../electron/store/settings/schemas/names';
import { keysParam, NO_RECORD, useGroupKeys } from '../../state/key-lists';
import { goTo, setParams, useParam } from '../../state/location';

export type Grouping = Pick<PinnedGrouping, 'signal' | 'preset' | 'by'>;
export type Order = 'asc' | 'desc';
export type Question = PinnedGrouping & { sort: GroupSort; order: Order };

export const SUBJECTS = [
  { value: 'traces', label: 'Spans' },
  { value: 'logs', label: 'Logs' },
  { value: 'endpoints', label: 'Endpoints' },
  { value: 'database', label: 'Database' },
  { value: 'outside', label: 'Outside calls' },
  { value: 'models', label: 'Models' },
] as const;
export type Subject = (typeof SUBJECTS)[number]['value'];

export const subjectOf = ({ signal, preset }: Grouping): Subject => preset ?? signal;
export const nounOf = ({ signal }: Grouping): string => (signal === 'logs' ? 'log' : 'span');
export const groupingOf = ({ signal, preset, by }: Grouping): Grouping => ({ signal, preset, by });

/** A parameter that does not suit the others gives way to its default. */
export function useQuestion(): Question {
  const signal = useParam('signal') === 'logs' ? 'logs' : 'traces';
  const [presetParam, sortParam, figureParam] = [useParam('preset'), useParam('sort'), useParam('figure')];
  const preset = signal === 'logs' ? undefined : PRESETS.find((name) => name === presetParam);
  const offered = figuresFor({ signal, preset });
  const tokens = preset === 'models' ? 'input' : undefined;
  return {
    signal,
    preset,
    by: useGroupKeys(),
    q: useParam('q'),
    sort: offered.find((name) => name === sortParam) ?? tokens ?? (signal === 'logs' ? 'count' : 'total'),
    order: useParam('order') === 'asc' ? 'asc' : 'desc',
    figure:
      FIGURES.find((name) => name === figureParam && offered.includes(name)) ??
      tokens ??
      (signal === 'logs' ? 'count' : 'p95'),
  };
}

export function chooseSubject(subject: Subject): void {
  const [signal, preset] = [subject === 'logs' ? subject : '', PRESETS.find((name) => name === subject)];
  setParams({ signal, preset, by: '', sort: '', order: '', group: '', listSort: '', listOrder: '', ...NO_RECORD });
}

export function openPinned({ signal, preset, by, q, figure, sort, order }: PinnedGrouping): void {
  goTo('explore', { signal: signal === 'logs' ? signal : '', preset, by: keysParam(by), q, figure, sort, order });
}
