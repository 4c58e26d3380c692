import type { UseQueryResult } from '@tanstack/react-query';
import { SearchX, TriangleAlert, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Signal } from '../../../electron/otlp/model';
import { ApiError } from '../../api/client';
import { setParams, useParam } from '../../state/location';
import { Button } from '../../ui/controls/controls';
import { EmptyState, LoadingState } from '../../ui/layout/states';
import { SearchHints } from './SearchHints';

/** The advice on how to send some is of use only in the live session. */
export function NoneYet({ icon, noun, children }: { icon: LucideIcon; noun: string; children: ReactNode }): ReactNode {
  const isLive = useParam('session') === '';
  return (
    <EmptyState icon={icon} title={isLive ? `No ${noun} yet` : `No ${noun} in this session`}>
      {isLive ? children : 'New telemetry goes to the live session.'}
    </EmptyState>
  );
}

/** `signal` is what the view searches. */
export function NoMatches({ noun, signal = 'traces' }: { noun: string; signal?: Signal }): ReactNode {
  const reset = (): void => setParams({ q: '', range: '', from: '', to: '' });
  const action = (
    <>
      <SearchHints signal={signal} />
      <Button onClick={reset}>Reset filters</Button>
    </>
  );
  return <EmptyState icon={SearchX} title={`No ${noun} match`} action={action} />;
}

export function ErrorState({ error, onRetry }: { error: Error; onRetry: () => void }): ReactNode {
  if (error instanceof ApiError && error.position) {
    return (
      <EmptyState icon={SearchX} title="This search can’t be read">
        Mend the marked part, then press Enter.
      </EmptyState>
    );
  }
  return (
    <EmptyState
      icon={TriangleAlert}
      title="This could not be shown"
      action={<Button onClick={onRetry}>Try again</Button>}
    >
      {error.message}
    </EmptyState>
  );
}

interface LoadedProps<Answer> {
  query: UseQueryResult<Answer>;
  children: (answer: Answer) => ReactNode;
}

/** A query's loading state, error or answer. The last answer stays while the engine is out of reach. */
export function Loaded<Answer>({ query, children }: LoadedProps<Answer>): ReactNode {
  if (query.error && (query.error instanceof ApiError || query.data === undefined)) {
    return <ErrorState error={query.error} onRetry={() => void query.refetch()} />;
  }
  if (query.data !== undefined) return children(query.data);
  return <LoadingState whenSlow="Still reading. A shorter time range or a narrower search is quicker." />;
}
