import { Equal, Lightbulb } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ExtraTime, TraceExplanation, Trait } from '../../../electron/features/explain/contract';
import { searchTerm } from '../../../electron/store/search/syntax/terms';
import { goTo, setParams } from '../../state/location';
import { useApi } from '../../state/queries';
import { Button } from '../../ui/controls/controls';
import { formatDuration } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { EmptyState } from '../../ui/layout/states';
import { useShortcut } from '../../ui/shortcuts';
import { Loaded } from '../common/query-states';
import { Operations, Traits } from './Comparison';
import { onAnySpan } from './filters';

export function WhySlowButton(): ReactNode {
  const open = (): void => setParams({ why: 'slow', span: undefined });
  useShortcut('w', 'Why is this trace slow?', open);
  return (
    <Button
      variant="ghost"
      className="explain-button"
      icon={Lightbulb}
      aria-label="Why slow?"
      title="Compare it with others of its kind"
      onClick={open}
    >
      <span>Why slow?</span>
    </Button>
  );
}

interface Props {
  onOperation: (operation: ExtraTime) => void;
}

function Reasons({ answer, onOperation }: Props & { answer: TraceExplanation }): ReactNode {
  const { summary, service, name, durationNs, medianNs, isSlow, operations, differences, unusual } = answer;
  const times = medianNs !== undefined && `${formatDuration(durationNs)}, against ${formatDuration(medianNs)}.`;
  if (!isSlow) {
    return (
      <EmptyState icon={Equal} title={times ? 'No slower than usual' : 'Nothing to compare'}>
        {summary} {times && `It took ${times}`}
      </EmptyState>
    );
  }
  const ofItsKind = `${searchTerm('service', '=', service)} ${searchTerm('name', '=', name)}`;
  const onFilter = ({ search }: Trait): void => goTo('traces', { q: `${ofItsKind} ${onAnySpan(search)}` });
  return (
    <>
      <div className="explain-summary" role="status">
        <p>
          {summary} <span className="faint">{times}</span>
        </p>
        {differences.length + unusual.length === 0 && (
          <p className="faint">None of its values sets it apart from them.</p>
        )}
      </div>
      <Operations
        operations={operations}
        sides={['This trace', 'Quicker ones']}
        hint="Show its slowest span"
        onChoose={onOperation}
      />
      <Traits
        title="Shared with other slow ones"
        traits={differences}
        sides={['Slow', 'Quicker ones']}
        onFilter={onFilter}
      />
      <Traits title="Unusual in this trace" traits={unusual} sides={['Slow', 'Quicker ones']} onFilter={onFilter} />
    </>
  );
}

export function WhySlowPane({ traceId, onOperation }: Props & { traceId: string }): ReactNode {
  const query = useApi('GET /api/traces/{traceId}/explain', { params: { traceId } });
  return (
    <Pane
      label="Explanation"
      header={<h2 className="spacer">Compared with others of its kind</h2>}
      onClose={() => setParams({ why: undefined })}
    >
      <div className="pane-body explain">
        <Loaded query={query}>{(answer) => <Reasons answer={answer} onOperation={onOperation} />}</Loaded>
      </div>
    </Pane>
  );
}
