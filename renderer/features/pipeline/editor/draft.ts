import type { ConfigDraft } from '../../../../electron/features/pipeline/config-contract';
import { createStore } from '../../../ui/store';

export interface Draft extends ConfigDraft {
  /** The running text that the edit began from. */
  base: string;
  /** The name of the file that was opened. */
  file?: string;
}

/** It outlives the view, so that a look at a trace costs no typing. */
const store = createStore<{ draft?: Draft }>({});

export const useDraft = (): Draft | undefined => store.useValue(({ draft }) => draft);
export const hasDraft = (): boolean => store.get().draft !== undefined;
export const setDraft = (draft: Draft | undefined): void => store.set({ draft });
