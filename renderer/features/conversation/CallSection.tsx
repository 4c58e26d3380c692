import { useId, type ReactNode } from 'react';
import { costText } from '../../../electron/features/conversation/analysis/cost';
import type { CallStep, Transcript } from '../../../electron/features/conversation/analysis/transcript';
import type { ModelCall } from '../../../electron/features/conversation/contract';
import type { ToolDefinition } from '../../../electron/formats/model-calls/content';
import type { Tokens } from '../../../electron/formats/model-calls/usage';
import { Badge } from '../../ui/controls/controls';
import { formatCount, formatDuration, plural } from '../../ui/format';
import { MessageView } from './MessageView';
import { Fold, JsonValue, Note, SpanButton } from './pieces';
import { PriceButton } from './PriceButton';

/** A model stops for these when all is well. */
const USUAL_FINISH = /^(?:stop|stop_sequence|end_turn|completed?|tool.(?:calls?|use)|function_call|unknown)$/i;

function Count({
  count,
  of,
  among,
}: {
  count?: number;
  of: string;
  among: Record<string, number | undefined>;
}): ReactNode {
  const parts = Object.entries(among).flatMap(([name, part]) => (part ? `${formatCount(part)} ${name}` : []));
  return (
    count !== undefined && (
      <span>
        <b>{formatCount(count)}</b> {of}
        {parts.length > 0 && ` (${parts.join(', ')})`}
      </span>
    )
  );
}

export function TokenCounts({ tokens }: { tokens: Tokens }): ReactNode {
  const cache = { cached: tokens.cachedTokens, 'to cache': tokens.cacheWriteTokens };
  return (
    <>
      <Count count={tokens.inputTokens} of="tokens in" among={cache} />
      <Count count={tokens.outputTokens} of="out" among={{ reasoning: tokens.reasoningTokens }} />
    </>
  );
}

function Figures({ call }: { call: ModelCall }): ReactNode {
  const { cost, timeToFirstTokenNs: firstNs, tokensAreSumOf: sumOf } = call;
  const canBePriced = call.model !== '' && (call.inputTokens ?? call.outputTokens) !== undefined;
  return (
    <p className="call-figures">
      <TokenCounts tokens={call} />
      {sumOf && <span>for all {sumOf} calls</span>}
      <span>
        <b>{formatDuration(call.durationNs)}</b> {firstNs !== undefined && `(first token ${formatDuration(firstNs)})`}
      </span>
      {call.costSource === 'telemetry' && cost !== undefined ? (
        <b title="As the telemetry reports it">{costText(cost)}</b>
      ) : (
        canBePriced && <PriceButton model={call.model} cost={cost} />
      )}
    </p>
  );
}

function ToolDefinitions({ tools }: { tools: ToolDefinition[] }): ReactNode {
  return (
    <Fold label={`${plural(tools.length, 'tool')} offered`} preview={tools.map(({ name }) => name).join(', ')}>
      {tools.map(({ name, description, parameters, note }, index) => (
        <div key={index} className="turn-card">
          <p>
            <code className="tool-name">{name}</code> <span className="muted">{description}</span>
          </p>
          <Note text={note} />
          <JsonValue value={parameters} />
        </div>
      ))}
    </Fold>
  );
}

export function CallSection({ step, outcomes }: { step: CallStep; outcomes: Transcript['outcomes'] }): ReactNode {
  const { call, number, history, messages, hasNewTools } = step;
  const { finishReason, error } = call;
  const headingId = useId();
  return (
    <article aria-labelledby={headingId}>
      <header className="step-heading">
        <h3 id={headingId}>
          <span className="turn-role">Call {number}</span>{' '}
          <SpanButton spanId={call.spanId}>{call.model || 'Unnamed model'}</SpanButton>
        </h3>
        {!error && finishReason && !USUAL_FINISH.test(finishReason) && (
          <Badge tone="warning">stopped: {finishReason}</Badge>
        )}
        <Figures call={call} />
      </header>
      {(hasNewTools || history.length > 0) && (
        <div className="call-context">
          {hasNewTools && <ToolDefinitions tools={call.tools} />}
          {history.length > 0 && (
            <Fold label={`${plural(history.length, 'earlier message')}, sent again`}>
              {history.map((message, index) => (
                <MessageView key={index} message={message} outcomes={outcomes} />
              ))}
            </Fold>
          )}
        </div>
      )}
      {messages.map((message, index) => (
        <MessageView key={index} message={message} outcomes={outcomes} />
      ))}
      {error && (
        <div className="turn">
          <span className="turn-role error-text">failed</span>
          <p className="turn-error">{error}</p>
        </div>
      )}
    </article>
  );
}
