/** Opens a config file, from any view. It only fills the editor: it runs once applied, and then as a rehearsal. */
import { createStore, useStore } from 'zustand';
import { MAX_CONFIG_LENGTH } from '../../../../electron/features/pipeline/analysis/limits';
import { call } from '../../../api/client';
import { goTo } from '../../../state/location';
import { formatBytes } from '../../../ui/format';
import { hasDraft, setDraft } from './draft';

/** A file that would replace an unapplied edit waits here for the user's word. */
const store = createStore<{ waiting?: File }>(() => ({}));

export const useWaitingFile = (): File | undefined => useStore(store, ({ waiting }) => waiting);
export const forgetWaitingFile = (): void => store.setState({ waiting: undefined });

export const isConfigFile = ({ name }: File): boolean => /\.ya?ml$/i.test(name);

export async function fillEditor(file: File): Promise<void> {
  const [text, running] = await Promise.all([file.text(), call('GET /api/config')]);
  setDraft({ text, rehearse: true, file: file.name, base: running.text });
}

export async function openConfigFiles([file, ...others]: File[]): Promise<void> {
  if (!file) return;
  if (others.length > 0) throw new Error('Open one config at a time.');
  if (file.size > MAX_CONFIG_LENGTH) throw new Error(`A config can be ${formatBytes(MAX_CONFIG_LENGTH)} at most.`);
  if (hasDraft()) store.setState({ waiting: file });
  else await fillEditor(file);
  goTo('pipeline', { tab: 'yaml' });
}
