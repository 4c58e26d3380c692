import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { PipelineView } from '../../../../electron/features/pipeline/contract';
import { Button } from '../../../ui/controls/controls';
import { attempt } from '../../../ui/overlays/Toast';
import { adjustRehearsal } from '../queries';

/** For a pipeline with a receiver that can't run here, and no OTLP receiver of its own. */
export function FeedButton({ pipeline: { id, receivers, fedFrom } }: { pipeline: PipelineView }): ReactNode {
  const change = useMutation({ mutationFn: (isFed: boolean) => adjustRehearsal({ feed: { [id]: isFed } }) });
  const inputs = receivers.filter(({ isConnector }) => !isConnector);
  const hasOtlp = inputs.some((each) => /^otlp(\/|$)/.test(each.id) && !each.isStandIn);
  if (!fedFrom && (hasOtlp || !inputs.some(({ isStandIn }) => isStandIn))) return null;
  return (
    <Button
      className="feed-button"
      title={
        fedFrom
          ? `Take ${fedFrom} out of ${id} again`
          : `Give ${id} what the local OTLP receiver gets. Your config stays as it is`
      }
      aria-busy={change.isPending}
      onClick={() => change.isPending || attempt(change.mutateAsync(!fedFrom))}
    >
      {fedFrom ? 'Stop feeding' : 'Feed from OTLP'}
    </Button>
  );
}
