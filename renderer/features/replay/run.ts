/** The replay under way. It goes on while the user looks at another view. */
import { createStore, useStore } from 'zustand';
import type { ReplayResponse } from '../../../electron/features/replay/contract';
import { importName } from '../../../electron/formats/files/names';
import type { ImportProblem } from '../../../electron/formats/files/report';
import { messageOf } from '../../../electron/shared/errors';
import { call, upload } from '../../api/client';
import { currentParams, currentView, goTo, setParams } from '../../state/location';
import { refreshSessions } from '../../state/sessions';
import { addFiles } from '../sessions/import-body';
import { trackReplay } from '../sessions/transfers';
import type { Setup } from './setup';

interface Run {
  isRunning: boolean;
  error?: string;
  /** The files that the browser could not open, which the engine never hears of. */
  unopened: ImportProblem[];
}

const store = createStore<Run>(() => ({ isRunning: false, unopened: [] }));

export const useRun = (): Run => useStore(store);

async function request(
  { input, files, record, config, against, feed }: Setup,
  name: string,
  transfer: string,
  signal: AbortSignal,
): Promise<ReplayResponse> {
  const setup = { name, feed, configs: [config.config, ...(against ? [against.config] : [])] };
  if (input !== 'files') {
    const body = { ...setup, record: input === 'record' ? record : undefined };
    return call('POST /api/replays', { params: { session: currentParams().session, transfer }, body, signal });
  }
  const body = new FormData();
  body.append('setup', JSON.stringify(setup));
  store.setState({ unopened: await addFiles(body, files) });
  return upload('POST /api/replays/files', { params: { transfer }, body, signal });
}

export async function runReplay(setup: Setup, sessionName: string): Promise<void> {
  const name = {
    session: sessionName,
    files: importName(setup.files.map((file) => file.name)),
    record: 'Pasted record',
  }[setup.input];
  const params = currentParams();
  store.setState({ isRunning: true, error: undefined, unopened: [] });
  try {
    const response = await trackReplay(name, (transfer, signal) => request(setup, name, transfer, signal));
    if (!response) return;
    const shown = { report: response.sessionId, feed: setup.feed.join(' '), show: undefined };
    if (currentView() === 'replay') setParams(shown);
    else goTo('replay', { ...params, ...shown });
    await refreshSessions();
  } catch (error) {
    store.setState({ error: messageOf(error) });
  } finally {
    store.setState({ isRunning: false });
  }
}
