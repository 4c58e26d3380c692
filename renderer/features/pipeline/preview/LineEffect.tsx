import './preview.css';
import { useMemo, type ReactNode } from 'react';
import type { EditorCursor, LineEffectResponse, LineTrial } from '../../../../electron/features/pipeline/contract';
import { lineSentence } from '../wording';
import { ItemDiffs } from './ItemDiffs';
import { useLineEffect } from './trials';

type Role = NonNullable<LineEffectResponse['line']>['role'];

function EarlierProcessors({ notRun, hiddenFor, source }: LineTrial): ReactNode {
  if (hiddenFor.length === 0) return notRun.length > 0 && <p className="faint">Tried without {notRun.join(', ')}.</p>;
  return (
    <p className="faint">
      Tried without {notRun.join(', ')}. Values are hidden, since {notRun.length > 1 ? hiddenFor.join(', ') : 'that'}{' '}
      may mask them. They show for
      {source === 'stored' ? ' live' : ''} records that arrive once this config is applied.
    </p>
  );
}

function Trial({ trial, role }: { trial: LineTrial; role: Role }): ReactNode {
  // A record that is passed over is worth a look only when no other is there.
  const telling = trial.examples.filter(({ outcome }) => outcome !== 'unmatched');
  return (
    <>
      <p className={trial.hasInput ? 'upshot' : 'muted'}>{lineSentence(trial, role)}</p>
      <ItemDiffs items={telling.length > 0 ? telling : trial.examples} />
      {trial.hasInput && <EarlierProcessors {...trial} />}
    </>
  );
}

/** What the statement or condition under the cursor does to a recent record. Nothing, while the cursor is elsewhere. */
export function LineEffect({ text, line, column }: EditorCursor): ReactNode {
  const place = useMemo(() => ({ text, line, column }), [text, line, column]);
  const { effect, isCurrent, error } = useLineEffect(place);
  if (!effect?.line) return null;
  const { line: subject, trial, obstacle } = effect;
  const failure = error?.message ?? effect.error;
  return (
    <div
      className="preview line-effect"
      role="group"
      aria-label="Effect of this line"
      aria-busy={!isCurrent}
      tabIndex={0}
    >
      <p className="inline faint">
        <span className="spacer truncate">
          This {subject.role === 'statement' ? 'statement' : 'condition'} of {subject.processor}
          {trial?.hasInput && `, on ${trial.source === 'live' ? 'live traffic' : 'the stored session'}`}
        </span>
        {trial && <span className="badge">{trial.pipeline}</span>}
      </p>
      {failure && <p className="error-text">{failure}</p>}
      {obstacle && <p className="muted">{obstacle}</p>}
      {trial && <Trial trial={trial} role={subject.role} />}
    </div>
  );
}
