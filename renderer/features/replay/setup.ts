/** What is to be replayed, and through what. The choices are in the URL, and what a URL can't hold is here. */
import { createStore, useStore } from 'zustand';
import type { ReplayConfig } from '../../../electron/features/replay/contract';
import { currentParams, setParams, useParam } from '../../state/location';
import { readConfigFile, type OpenedConfig } from '../pipeline/editor/config-file';
import { useDraft } from '../pipeline/editor/draft';
import type { ImportSource } from '../sessions/import-body';

export type Slot = 'config' | 'against';
export type InputKind = 'session' | 'files' | 'record';

export interface ConfigOption {
  /** Its value in the URL. */
  id: string;
  label: string;
  config: ReplayConfig;
}

export interface Setup {
  input: InputKind;
  files: ImportSource[];
  record: string;
  options: ConfigOption[];
  config: ConfigOption;
  against?: ConfigOption;
  feed: string[];
}

const RUNNING: ConfigOption = { id: 'running', label: 'The running config', config: {} };

const store = createStore<Pick<Setup, 'files' | 'record'> & { opened: ConfigOption[] }>(() => ({
  files: [],
  record: '',
  opened: [],
}));

export const setRecord = (record: string): void => store.setState({ record });

export function setFiles(files: ImportSource[]): void {
  if (files.length === 0) return;
  store.setState({ files });
  setParams({ input: 'files' });
}

/** A manifest's config goes by its resource's name, which is the part that tells it from the others. */
function nameOf({ file, select }: Omit<OpenedConfig, 'text'>): string {
  const resource = select?.split('/')[1];
  return resource ? `${file} (${resource})` : file;
}

/** The first fills the slot, and a second is compared with it. A file that is opened again replaces its earlier self. */
export async function openConfigs(files: File[], slot: Slot = 'config'): Promise<void> {
  const slots: Slot[] = slot === 'config' ? ['config', 'against'] : [slot];
  if (files.length > slots.length) throw new Error('A replay takes one config, and one more to compare it with.');
  for (const [index, file] of files.entries()) {
    const opened = await readConfigFile(file);
    if (!opened) return;
    const filled = slots[index] ?? slot;
    const inOtherSlot = currentParams()[filled === 'config' ? 'against' : 'config'];
    const isNamesake = [opened.file, opened.select].join('#') === inOtherSlot;
    const id = [opened.file, opened.select].join('#') + (isNamesake ? '#2' : '');
    const name = nameOf(opened) + (isNamesake ? ', second' : '');
    const option = { id, label: name, config: { name, text: opened.text, select: opened.select } };
    store.setState({ opened: [...store.getState().opened.filter((each) => each.id !== id), option] });
    setParams({ [filled]: id });
  }
}

export function useSetup(): Setup {
  const { files, record, opened } = useStore(store);
  const [input, config, against, feed] = [useParam('input'), useParam('config'), useParam('against'), useParam('feed')];
  const draft = useDraft();
  const name = draft?.file === undefined ? 'your edit' : nameOf({ file: draft.file, select: draft.select });
  const edited = draft && {
    id: 'editor',
    label: `In the editor: ${name}`,
    config: { name, text: draft.text, select: draft.select },
  };
  const options = [RUNNING, ...(edited ? [edited] : []), ...opened];
  return {
    input: input === 'files' || input === 'record' ? input : 'session',
    files,
    record,
    options,
    config: options.find(({ id }) => id === config) ?? edited ?? RUNNING,
    against: options.find(({ id }) => id === against),
    feed: feed.split(' ').filter(Boolean),
  };
}
