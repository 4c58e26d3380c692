import './conversation.css';
import { EyeOff } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { costText } from '../../../electron/features/conversation/analysis/cost';
import { transcriptOf, type Step, type Transcript } from '../../../electron/features/conversation/analysis/transcript';
import type { Conversation } from '../../../electron/features/conversation/contract';
import { setParams, useParam } from '../../state/location';
import { Button, Segmented } from '../../ui/controls/controls';
import { formatCount, plural } from '../../ui/format';
import { CallSection, TokenCounts } from './CallSection';
import { RetrievalSection } from './RetrievalSection';
import { ToolCard } from './ToolCard';

const STEPS_AT_A_TIME = 50;

const TEXT_STYLES = [
  { value: 'markdown', label: 'Markdown' },
  { value: 'raw', label: 'Raw' },
] as const;

function Totals({ conversation }: { conversation: Conversation }): ReactNode {
  const { calls, cost } = conversation;
  const unpriced = calls.filter((call) => call.cost === undefined && (call.inputTokens ?? call.outputTokens)).length;
  const hasTokens = calls.some((call) => (call.inputTokens ?? call.outputTokens) !== undefined);
  return (
    <p className="call-figures spacer" role="status">
      <strong>{plural(calls.length, 'model call')}</strong>
      {hasTokens && <TokenCounts tokens={conversation} />}
      {cost !== undefined && (
        <span>
          <b>{costText(cost)}</b> {unpriced > 0 && `and ${plural(unpriced, 'call')} without a price`}
        </span>
      )}
    </p>
  );
}

function CaptureAdvice({ advice }: { advice: string }): ReactNode {
  return (
    <p className="capture-advice">
      <EyeOff />
      <span>
        <strong>The content of messages was not recorded.</strong>{' '}
        {advice.split('`').map((piece, index) => (index % 2 === 0 ? piece : <code key={index}>{piece}</code>))}
      </span>
    </p>
  );
}

function StepView({ step, outcomes }: { step: Step; outcomes: Transcript['outcomes'] }): ReactNode {
  if (step.kind === 'call') return <CallSection step={step} outcomes={outcomes} />;
  if (step.kind === 'retrieval') return <RetrievalSection retrieval={step.retrieval} />;
  return (
    <div className="turn">
      <span className="turn-role">tool</span>
      <ToolCard name={step.run.name} given={step.run.arguments} outcome={{ run: step.run }} />
    </div>
  );
}

export default function ConversationView({ conversation }: { conversation: Conversation }): ReactNode {
  const { steps, outcomes } = useMemo(() => transcriptOf(conversation), [conversation]);
  const [shown, setShown] = useState(STEPS_AT_A_TIME);
  const advice = new Set(conversation.calls.flatMap(({ captureAdvice }) => captureAdvice ?? []));
  return (
    <>
      <div className="conversation-bar">
        <Totals conversation={conversation} />
        <Segmented
          label="Show text as"
          options={TEXT_STYLES}
          value={useParam('text') === 'raw' ? 'raw' : 'markdown'}
          onChange={(style) => setParams({ text: style === 'raw' ? style : undefined }, { replace: true })}
        />
      </div>
      <section className="conversation" aria-label="Conversation" tabIndex={0}>
        {[...advice].map((each) => (
          <CaptureAdvice key={each} advice={each} />
        ))}
        {steps.slice(0, shown).map((step, index) => (
          <StepView key={index} step={step} outcomes={outcomes} />
        ))}
        {steps.length > shown && (
          <p className="conversation-more">
            <Button onClick={() => setShown(shown + STEPS_AT_A_TIME)}>
              Show more ({formatCount(steps.length - shown)} left)
            </Button>
          </p>
        )}
      </section>
    </>
  );
}
