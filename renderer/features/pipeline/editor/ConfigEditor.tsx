import './editor.css';
import { useMutation } from '@tanstack/react-query';
import { CircleAlert, Copy, Play, TriangleAlert } from 'lucide-react';
import { useMemo, useRef, useState, type ReactNode } from 'react';
import type { ConfigResponse, ConfigCheck } from '../../../../electron/features/pipeline/contract';
import { goTo } from '../../../state/location';
import { Badge, Button, IconButton, Switch } from '../../../ui/controls/controls';
import { Pane } from '../../../ui/layout/Pane';
import { Split } from '../../../ui/layout/Split';
import { copyText } from '../../../ui/overlays/Toast';
import { useCheck } from '../preview/trials';
import { runConfig } from '../queries';
import { ConfirmLeaving } from '../Rehearsal';
import { showPane } from '../selection';
import type { Cursor } from './completion';
import { ManifestBar } from './ConfigChoice';
import { setDraft, useDraft, type Draft } from './draft';
import { DraftEffects } from './DraftEffects';
import { YamlEditor, type EditorHandle, type Problem } from './YamlEditor';

function problemsOf({ errors, warnings }: ConfigCheck): Problem[] {
  return [
    ...errors.map((problem) => ({ ...problem, severity: 'error' as const })),
    ...warnings.map((problem) => ({ ...problem, severity: 'warning' as const })),
  ];
}

function Problems({ problems, onChoose }: { problems: Problem[]; onChoose: (problem: Problem) => void }): ReactNode {
  return (
    problems.length > 0 && (
      <ul className="problems" aria-label="Problems">
        {problems.map((problem, index) => (
          <li key={index}>
            <button type="button" onClick={() => onChoose(problem)}>
              {problem.severity === 'error' ? (
                <CircleAlert className="error-text" />
              ) : (
                <TriangleAlert className="warning-text" />
              )}
              <span className="spacer">
                {problem.path && <code className="muted">{problem.path} </code>}
                {problem.message}
              </span>
              <span className="faint place">
                {problem.line === undefined ? problem.source : `line ${problem.line}`}
              </span>
            </button>
          </li>
        ))}
      </ul>
    )
  );
}

function RehearseSwitch({ isOn, onChange }: { isOn: boolean; onChange: (isOn: boolean) => void }): ReactNode {
  const [isAsking, setAsking] = useState(false);
  return (
    <>
      <label className="inline">
        <Switch label="Rehearse" value={isOn} onChange={() => (isOn ? setAsking(true) : onChange(true))} />
        Rehearse
      </label>
      {isAsking && <ConfirmLeaving onClose={() => setAsking(false)} onConfirm={() => onChange(false)} />}
    </>
  );
}

function nameOf({ sources, isEdited }: ConfigResponse): string {
  if (isEdited) return 'Your edit';
  return sources.length > 1
    ? `${sources.length} sources, merged`
    : (sources[0]?.split(/[\\/]/).at(-1) ?? 'Default config');
}

export default function ConfigEditor({
  config,
  pipelines,
}: {
  config: ConfigResponse;
  pipelines: string[];
}): ReactNode {
  const edit = useDraft();
  const running = { text: config.text, rehearse: config.rehearse, select: config.manifest?.name };
  const draft: Draft = edit ?? { ...running, base: config.text };
  const { text, rehearse, select } = draft;
  const { check, isCurrent, isValid, error } = useCheck(draft);
  const problems = useMemo(() => (check ? problemsOf(check) : []), [check]);
  const editor = useRef<EditorHandle>(null);
  const [cursor, setCursor] = useState<Cursor>();
  const apply = useMutation({
    mutationFn: () => runConfig({ text, rehearse, select }),
    onSuccess() {
      setDraft(undefined);
      showPane({});
    },
  });
  function change(changes: Partial<Draft>): void {
    const next = { ...draft, ...changes };
    apply.reset();
    const isRunning =
      next.text === running.text && next.rehearse === running.rehearse && next.select === running.select;
    setDraft(isRunning ? undefined : next);
  }

  const header = (
    <>
      <h2 className="truncate component-name">{draft.file ?? nameOf(config)}</h2>
      {edit && <Badge tone="accent">not applied</Badge>}
      <span className="spacer" />
      <IconButton icon={Play} label="Replay a session through it" onClick={() => goTo('replay')} />
      <IconButton icon={Copy} label="Copy the YAML" onClick={() => copyText(text)} />
      {!config.mustRehearse && <RehearseSwitch isOn={rehearse} onChange={(isOn) => change({ rehearse: isOn })} />}
      <Button disabled={!edit} onClick={() => change(running)}>
        Revert
      </Button>
      <Button variant="primary" disabled={!edit || !isValid || apply.isPending} onClick={() => apply.mutate()}>
        Apply
      </Button>
    </>
  );
  const failure = apply.error ? `The earlier config still runs. ${apply.error.message}` : error?.message;
  const main = (
    <Pane label="Config" header={header}>
      {failure && (
        <p className="note error" role="alert">
          {failure}
        </p>
      )}
      {draft.base !== config.text && !draft.file && text !== config.text && (
        <p className="note">The running config has changed since you began. Applying this replaces it.</p>
      )}
      <ManifestBar
        choices={check?.choices ?? []}
        chosen={select}
        onChoose={(name) => change({ select: name })}
        onShow={(line) => editor.current?.goTo({ line })}
      />
      <YamlEditor
        ref={editor}
        label="Config YAML"
        text={text}
        problems={isCurrent ? problems : undefined}
        onChange={(edited) => change({ text: edited })}
        onCursor={setCursor}
      />
      <Problems problems={problems} onChoose={(problem) => editor.current?.goTo(problem)} />
    </Pane>
  );
  const effects = (
    <DraftEffects
      draft={{ text, rehearse, select }}
      cursor={cursor}
      isEdited={edit !== undefined}
      check={check}
      isValid={isValid}
      running={pipelines}
    />
  );
  return <Split id="config" main={main} detail={effects} detailPercent={42} stackBelow={900} />;
}
