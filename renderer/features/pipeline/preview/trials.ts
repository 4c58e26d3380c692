/** Asking what a config or a switch would do, without running it. */
import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import type {
  ConfigCheck,
  ConfigDraft,
  EditorCursor,
  LineEffectResponse,
  PreviewRequest,
  PreviewResponse,
} from '../../../../electron/features/pipeline/contract';
import { call } from '../../../api/client';
import { useParam } from '../../../state/location';

const TYPING_PAUSE_MS = 300;

function useSettled<Value>(value: Value): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

interface Checked {
  /** The latest verdict, which may be that of an earlier text. */
  check: ConfigCheck | undefined;
  isCurrent: boolean;
  isValid: boolean;
  error: Error | null;
}

/** Validates a draft whenever the typing pauses. */
export function useCheck(draft: ConfigDraft | undefined): Checked {
  const text = useSettled(draft?.text);
  const { rehearse, select } = draft ?? {};
  const { data, isPlaceholderData, error } = useQuery({
    queryKey: ['check', text, rehearse, select],
    queryFn: () => call('POST /api/config/check', { body: { text: text ?? '', rehearse, select } }),
    enabled: text !== undefined,
    placeholderData: keepPreviousData,
  });
  const isCurrent = draft !== undefined && data !== undefined && text === draft.text && !isPlaceholderData;
  return { check: data, isCurrent, isValid: isCurrent && data.errors.length === 0, error };
}

/** Without a request, the last answer stays. */
export function usePreview(request: PreviewRequest | undefined): UseQueryResult<PreviewResponse> {
  return useQuery({
    queryKey: ['preview', request],
    queryFn: () => call('POST /api/pipelines/preview', { body: request ?? {} }),
    enabled: request !== undefined,
    placeholderData: keepPreviousData,
  });
}

const WAITING_FOR_RECORDS_MS = 3000;

/** Asks whenever the typing or the cursor pauses. `place` must stay the same object until it changes. */
export function useLineEffect(place: EditorCursor): {
  effect?: LineEffectResponse;
  isCurrent: boolean;
  error: Error | null;
} {
  const body = useSettled(place);
  const session = useParam('session');
  const { data, isPlaceholderData, error } = useQuery({
    queryKey: ['effect', session, body],
    queryFn: () => call('POST /api/config/effect', { params: { session }, body }),
    placeholderData: keepPreviousData,
    gcTime: 0,
    // Once a record is shown, it stays put.
    refetchInterval: ({ state }) => state.data?.trial?.hasInput === false && WAITING_FOR_RECORDS_MS,
  });
  return { effect: data, isCurrent: body === place && !isPlaceholderData, error };
}
