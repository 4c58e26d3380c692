import { useId, type ReactNode } from 'react';
import type { Retrieval } from '../../../electron/features/conversation/contract';
import { formatDuration, plural } from '../../ui/format';
import { MessageText } from './MessageText';
import { Fold, JsonValue, Note, SpanButton } from './pieces';

export function RetrievalSection({ retrieval }: { retrieval: Retrieval }): ReactNode {
  const { spanId, name, query, documents, durationNs, error } = retrieval;
  const headingId = useId();
  return (
    <article aria-labelledby={headingId}>
      <header className="step-heading">
        <h3 id={headingId}>
          <span className="turn-role">Retrieval</span> <SpanButton spanId={spanId}>{name}</SpanButton>
        </h3>
        <p className="call-figures">
          <span>{plural(documents.length, 'document')}</span>
          <b>{formatDuration(durationNs)}</b>
        </p>
      </header>
      {query && (
        <div className="turn">
          <span className="turn-role">query</span>
          <MessageText text={query} />
        </div>
      )}
      <div className="turn">
        <span className="turn-role">found</span>
        <div>
          {documents.length === 0 && !error && <i className="faint">No documents recorded</i>}
          {documents.map(({ id, score, content, metadata, note }, index) => (
            <Fold
              key={index}
              label={
                (id ?? `Document ${index + 1}`) + (score === undefined ? '' : ` · ${Number(score.toPrecision(3))}`)
              }
              preview={content?.slice(0, 300)}
            >
              <div className="turn-card">
                <Note text={note} />
                {content ? <MessageText text={content} /> : <i className="faint">No content recorded</i>}
                <JsonValue value={metadata} />
              </div>
            </Fold>
          ))}
          {error && <p className="turn-error">{error}</p>}
        </div>
      </div>
    </article>
  );
}
