import { RefreshCw } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { ItemDiff, ProcessorView } from '../../../../electron/features/pipeline/contract';
import { useApi } from '../../../state/queries';
import { Button, Segmented } from '../../../ui/controls/controls';
import { Section } from '../../../ui/layout/Pane';
import { Loaded } from '../../common/query-states';
import { ItemDiffs } from '../preview/ItemDiffs';

const OUTCOMES = [
  { value: 'dropped', label: 'Dropped' },
  { value: 'changed', label: 'Changed' },
  { value: 'unchanged', label: 'Unchanged' },
] as const;

function ByOutcome({ items }: { items: ItemDiff[] }): ReactNode {
  const [chosen, choose] = useState<ItemDiff['outcome']>();
  const groups = Map.groupBy(items, (item) => item.outcome);
  const outcome = chosen ?? OUTCOMES.find(({ value }) => groups.has(value))?.value ?? 'dropped';
  const options = OUTCOMES.map(({ value, label }) => ({ value, label: `${label} ${groups.get(value)?.length ?? 0}` }));
  return (
    <>
      <Segmented label="Outcome" value={outcome} onChange={choose} options={options} />
      <ItemDiffs items={groups.get(outcome) ?? []} canFollow />
    </>
  );
}

/** The list stands still while it is read. It follows the traffic only for as long as it is empty. */
export function RecentItems({ pipeline, processor }: { pipeline: string; processor: ProcessorView }): ReactNode {
  const query = useApi('GET /api/pipelines/{pipeline}/processors/{processor}/items', {
    params: { pipeline, processor: processor.id },
    ignoresSession: true,
  });
  const { refetch, data } = query;
  const isAwaited = data?.items.length === 0 && processor.enabled;
  useEffect(() => {
    if (isAwaited) void refetch();
  }, [isAwaited, refetch, processor.itemsOut, processor.dropped]);
  const refresh = (
    <Button variant="ghost" icon={RefreshCw} onClick={() => void refetch()}>
      Newest
    </Button>
  );
  return (
    <Section title="Recent items" action={data?.items.length ? refresh : undefined}>
      <Loaded query={query}>
        {({ items }) =>
          items.length > 0 ? (
            <ByOutcome items={items} />
          ) : (
            <p className="muted">
              {processor.enabled ? 'Nothing has come through yet.' : 'It is off, so everything passes untouched.'}
            </p>
          )
        }
      </Loaded>
    </Section>
  );
}
