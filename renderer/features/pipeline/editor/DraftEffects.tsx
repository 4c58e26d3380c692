import { CircleAlert } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { ConfigCheck, ConfigDraft } from '../../../../electron/features/pipeline/contract';
import { readDocument, valueAt } from '../../../../electron/shared/yaml-splice';
import { Segmented } from '../../../ui/controls/controls';
import { plural } from '../../../ui/format';
import { Pane } from '../../../ui/layout/Pane';
import { EmptyState, LoadingState } from '../../../ui/layout/states';
import { LineEffect } from '../preview/LineEffect';
import { Preview } from '../preview/Preview';
import { Substitutions } from '../Rehearsal';
import type { Cursor } from './completion';
import { YamlEditor } from './YamlEditor';

type Tab = 'preview' | 'effective' | 'rehearsal';

interface DraftEffectsProps {
  draft: ConfigDraft;
  /** Absent until the user has been in the editor. */
  cursor: Cursor | undefined;
  isEdited: boolean;
  check: ConfigCheck | undefined;
  isValid: boolean;
  /** The ids of the pipelines that run now. */
  running: string[];
}

function Removed({ effective, running }: { effective: string; running: string[] }): ReactNode {
  const kept = useMemo(() => valueAt(readDocument(effective), ['service', 'pipelines']), [effective]);
  const removed = running.filter((id) => kept instanceof Map && !kept.has(id));
  return (
    removed.length > 0 && (
      <p className="note">
        Removes {removed.length > 1 ? 'the pipelines' : 'the pipeline'} {removed.join(', ')}.
      </p>
    )
  );
}

function Body({ tab, draft, check, isValid, running }: DraftEffectsProps & { tab: Tab }): ReactNode {
  if (!check) return <LoadingState />;
  if (check.errors.length > 0) {
    return (
      <EmptyState icon={CircleAlert} title={`${plural(check.errors.length, 'error')} to mend first`}>
        The list under the editor leads to each one. What runs now is not affected.
      </EmptyState>
    );
  }
  if (tab === 'effective') return <YamlEditor label="Effective config" text={check.effective} />;
  return (
    <div className="pane-body" tabIndex={0}>
      {tab === 'rehearsal' ? (
        <Substitutions substitutions={check.substitutions} />
      ) : (
        <div className="section step-summary">
          <p className="faint">Tried on recent traffic, and compared with what runs now.</p>
          <Removed effective={check.effective} running={running} />
          <Preview request={isValid ? { draft } : undefined} />
        </div>
      )}
    </div>
  );
}

/** Beside the editor: what the text comes to, and what it would do. */
export function DraftEffects(props: DraftEffectsProps): ReactNode {
  const [chosen, choose] = useState<Tab>();
  const options: { value: Tab; label: string }[] = [
    ...(props.isEdited ? [{ value: 'preview' as const, label: 'Preview' }] : []),
    { value: 'effective', label: 'Effective config' },
    ...(props.draft.rehearse
      ? [{ value: 'rehearsal' as const, label: `Substitutions ${props.check?.substitutions.length ?? ''}` }]
      : []),
  ];
  const tab = (options.find(({ value }) => value === chosen) ?? options[0])?.value ?? 'effective';
  return (
    <Pane label="Effects" header={<Segmented label="Show" value={tab} onChange={choose} options={options} />}>
      {props.cursor && <LineEffect text={props.draft.text} {...props.cursor} />}
      <Body {...props} tab={tab} />
    </Pane>
  );
}
