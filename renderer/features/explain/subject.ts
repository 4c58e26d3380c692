/** What is being explained, as it is kept in the URL. */
import { setParams, useParam } from '../../state/location';
import { useTimeRange } from '../../state/search';

export const SUBJECTS = [
  { value: 'slow', label: 'Slow' },
  { value: 'failed', label: 'Failed' },
  { value: 'selection', label: 'Selected' },
] as const;
export type Subject = (typeof SUBJECTS)[number];

export function useSubject(): Subject | undefined {
  const param = useParam('explain');
  return SUBJECTS.find(({ value }) => value === param);
}

export const showExplanation = (subject: Subject['value'] | undefined): void => setParams({ explain: subject });

/** A drag on the plot narrows the list by time and duration, and what it keeps is the selection. */
export function useBrush(): Record<'minDuration' | 'maxDuration' | 'selectedFrom' | 'selectedTo', string> | undefined {
  const { range, from, to } = useTimeRange();
  const durations = { minDuration: useParam('minDuration'), maxDuration: useParam('maxDuration') };
  const brush = { ...durations, selectedFrom: range ? '' : from, selectedTo: range ? '' : to };
  return Object.values(brush).some(Boolean) ? brush : undefined;
}
