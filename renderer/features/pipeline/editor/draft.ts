import { createStore, useStore } from 'zustand';
import type { ConfigDraft } from '../../../../electron/features/pipeline/contract';

export interface Draft extends ConfigDraft {
  /** The running text that the edit began from. */
  base: string;
  /** The name of the file that was opened. */
  file?: string;
}

/** It outlives the view, so that a look at a trace costs no typing. */
const store = createStore<{ draft?: Draft }>(() => ({}));

export const useDraft = (): Draft | undefined => useStore(store, ({ draft }) => draft);
export const hasDraft = (): boolean => store.getState().draft !== undefined;
export const setDraft = (draft: Draft | undefined): void => store.setState({ draft });
