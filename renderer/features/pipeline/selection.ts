/** What the side pane shows, kept in the URL. */
import type { UrlParams } from '../../../electron/features/common/route';
import { setParams, useParam } from '../../state/location';

export type StepKind = 'receiver' | 'processor' | 'exporter';

export interface StepAddress {
  pipeline: string;
  kind: string;
  step: string;
}

const CLOSED = { pipeline: '', kind: '', step: '', preview: '', trace: '', pane: '' };

export const showPane = (params: UrlParams): void => setParams({ ...CLOSED, tab: '', ...params });
export const closePane = (): void => setParams(CLOSED);

export function useSelectedStep(): StepAddress {
  return { pipeline: useParam('pipeline'), kind: useParam('kind'), step: useParam('step') };
}
