import type { UseQueryResult } from '@tanstack/react-query';
import type {
  ConfigDraft,
  ConfigResponse,
  PipelinesResponse,
  RehearsalChange,
} from '../../../electron/features/pipeline/contract';
import { call } from '../../api/client';
import { refreshRoute, useApi } from '../../state/queries';

/** The pipeline is always the live one, whichever session is open. */
export const LIVE = { ignoresSession: true, follows: 'everything' } as const;

export const usePipelines = (): UseQueryResult<PipelinesResponse> => useApi('GET /api/pipelines', LIVE);

/** Read again only when another config has begun to run. */
export function useConfig(revision: number): UseQueryResult<ConfigResponse> {
  const lateParams = { key: revision, resolve: () => ({}) };
  return useApi('GET /api/config', { ignoresSession: true, keepPrevious: true, lateParams });
}

/** The live feed would do this too, but not while it is paused. */
const refresh = (): Promise<void> => refreshRoute('GET /api/pipelines');

export async function switchProcessor(pipeline: string, processor: string, enabled: boolean): Promise<void> {
  const params = { pipeline, processor };
  await call('PUT /api/pipelines/{pipeline}/processors/{processor}', { params, body: { enabled } });
  await refresh();
}

/** Without a draft, goes back to the config that Spanlight was started with. */
export async function runConfig(draft: ConfigDraft | undefined): Promise<void> {
  await (draft ? call('PUT /api/config', { body: draft }) : call('DELETE /api/config'));
  await refresh();
}

export async function adjustRehearsal(body: RehearsalChange): Promise<void> {
  await call('PUT /api/config/rehearsal', { body });
  await refresh();
}
