import type { UseQueryResult } from '@tanstack/react-query';
import { lazy, Suspense, type ReactNode } from 'react';
import type { Conversation } from '../../../electron/features/conversation/contract';
import { LoadingState } from '../../ui/layout/states';
import { Loaded } from '../common/query-states';

// It brings a Markdown parser, which most traces do not need.
const ConversationView = lazy(() => import('./ConversationView'));

export function ConversationTab({ conversation }: { conversation?: UseQueryResult<Conversation> }): ReactNode {
  return (
    <Suspense fallback={<LoadingState />}>
      {conversation && <Loaded query={conversation}>{(loaded) => <ConversationView conversation={loaded} />}</Loaded>}
    </Suspense>
  );
}
