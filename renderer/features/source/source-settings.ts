import type { SourceSettings } from '../../../electron/features/source/contract';
import { call } from '../../api/client';
import { queryClient, refreshRoute } from '../../state/queries';

export const STACK_ROUTE = 'POST /api/source/stack';

/** The folders also decide which frames are the app's own, and so how errors are grouped. */
async function refresh(): Promise<void> {
  void queryClient.invalidateQueries({ queryKey: [STACK_ROUTE] });
  void refreshRoute('GET /api/source/file');
  void refreshRoute('GET /api/errors');
  await refreshRoute('GET /api/source/settings');
}

export const addFolder = (path: string): Promise<void> =>
  call('POST /api/source/folders', { body: { path } }).then(refresh);

export const removeFolder = (path: string): Promise<void> =>
  call('DELETE /api/source/folders', { params: { path } }).then(refresh);

type Prefixes = SourceSettings['prefixes'];

/** Starts from what is stored, which another window may have changed. */
export async function changePrefixes(change: (prefixes: Prefixes) => Prefixes): Promise<void> {
  const { prefixes } = await call('GET /api/source/settings');
  await call('PUT /api/source/prefixes', { body: { prefixes: change(prefixes) } });
  await refresh();
}
