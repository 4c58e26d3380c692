import type { UseQueryResult } from '@tanstack/react-query';
import type { ConfigResponse, ConfigDraft } from '../../../electron/features/pipeline/config-contract';
import type { PipelinesResponse, SwitchProcessorRequest } from '../../../electron/features/pipeline/contract';
import { send } from '../../api/client';
import { queryClient, useUntypedApi } from '../../state/queries';

/** The pipeline is always the live one, whichever session is open. */
export const LIVE = { params: { session: '' }, follows: 'everything' } as const;

export const usePipelines = (): UseQueryResult<PipelinesResponse> => useUntypedApi('/api/pipelines', LIVE);

/** Read again only when another config has begun to run. */
export function useConfig(revision: number): UseQueryResult<ConfigResponse> {
  const lateParams = { key: revision, resolve: () => ({}) };
  return useUntypedApi('/api/config', { params: LIVE.params, keepPrevious: true, lateParams });
}

export const processorPath = (pipeline: string, processor: string): string =>
  `/api/pipelines/${encodeURIComponent(pipeline)}/processors/${encodeURIComponent(processor)}`;

/** The live feed would do this too, but not while it is paused. */
const refresh = (): Promise<void> => queryClient.invalidateQueries({ queryKey: ['/api/pipelines'] });

export async function switchProcessor(pipeline: string, processor: string, enabled: boolean): Promise<void> {
  await send('PUT', processorPath(pipeline, processor), { enabled } satisfies SwitchProcessorRequest);
  await refresh();
}

/** Without a draft, goes back to the config that Spanlight was started with. */
export async function runConfig(draft: ConfigDraft | undefined): Promise<void> {
  await send(draft ? 'PUT' : 'DELETE', '/api/config', draft);
  await refresh();
}

export async function ask<Answer>(path: string, question: object): Promise<Answer> {
  return (await (await send('POST', path, question)).json()) as Answer;
}
