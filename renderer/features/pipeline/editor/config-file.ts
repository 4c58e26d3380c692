/** Opens a config file, from any view. It only fills the editor: it runs once applied, and then as a rehearsal. */
import { createStore, useStore } from 'zustand';
import { MAX_CONFIG_LENGTH } from '../../../../electron/features/pipeline/analysis/limits';
import type { ConfigCheck } from '../../../../electron/features/pipeline/contract';
import { call } from '../../../api/client';
import { goTo } from '../../../state/location';
import { formatBytes } from '../../../ui/format';
import { hasDraft, setDraft } from './draft';

export interface OpenedConfig {
  file: string;
  text: string;
  select?: string;
}

interface Question extends Pick<ConfigCheck, 'choices'> {
  file: string;
  answer: (name: string | undefined) => void;
}

/** A file waits here for the user's word: if it would replace an unapplied edit, or holds several configs. */
const store = createStore<{ waiting?: OpenedConfig; question?: Question }>(() => ({}));

export const useOpenQuestion = (): Question | undefined => useStore(store, ({ question }) => question);
export const useWaitingFile = (): OpenedConfig | undefined => useStore(store, ({ waiting }) => waiting);
export const forgetWaitingFile = (): void => store.setState({ waiting: undefined });

/** Windows PowerShell redirects a command's output to UTF-16. */
async function textOf(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const utf16 = { '255,254': 'utf-16le', '254,255': 'utf-16be' }[bytes.subarray(0, 2).join()];
  return new TextDecoder(utf16).decode(bytes);
}

/** Telemetry comes as JSON too, so that is told by its top-level keys: a resource's, Helm values' or a config's. */
export async function isConfigFile(file: File): Promise<boolean> {
  if (/\.ya?ml$/i.test(file.name)) return true;
  if (!/\.json$/i.test(file.name) || file.size > MAX_CONFIG_LENGTH) return false;
  try {
    const json: unknown = JSON.parse(await textOf(file));
    const has = (value: unknown, ...keys: string[]): boolean =>
      typeof value === 'object' && value !== null && keys.every((key) => key in value);
    const isConfig = (value: unknown): boolean =>
      has(value, 'receivers', 'exporters') || has(Reflect.get(Object(value), 'service'), 'pipelines');
    return has(json, 'apiVersion', 'kind') || isConfig(json) || isConfig(Reflect.get(Object(json), 'config'));
  } catch {
    // The import says what is wrong with it.
    return false;
  }
}

/** Nothing, if the user is asked which of a manifest's configs to open, and declines. */
export async function readConfigFile(file: File): Promise<OpenedConfig | undefined> {
  if (file.size > MAX_CONFIG_LENGTH) throw new Error(`A config can be ${formatBytes(MAX_CONFIG_LENGTH)} at most.`);
  const opened = { file: file.name, text: await textOf(file) };
  const { choices } = await call('POST /api/config/check', { body: { text: opened.text, rehearse: true } });
  if (choices.length < 2) return { ...opened, select: choices[0]?.name };
  const select = await new Promise<string | undefined>((answer) =>
    store.setState({ question: { file: file.name, choices, answer } }),
  );
  store.setState({ question: undefined });
  return select === undefined ? undefined : { ...opened, select };
}

export async function fillEditor(opened: OpenedConfig): Promise<void> {
  setDraft({ ...opened, rehearse: true, base: (await call('GET /api/config')).text });
}

export async function showInEditor(opened: OpenedConfig): Promise<void> {
  if (hasDraft()) store.setState({ waiting: opened });
  else await fillEditor(opened);
  goTo('pipeline', { tab: 'yaml' });
}

export async function openConfigFiles([file, ...others]: File[]): Promise<void> {
  if (others.length > 0) throw new Error('Open one config at a time.');
  const opened = file && (await readConfigFile(file));
  if (opened) await showInEditor(opened);
}
