import './form.css';
import { useMutation } from '@tanstack/react-query';
import { Copy } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { addComponent, COMPONENT_FORMS, type Addition } from '../../../../electron/features/pipeline/analysis/forms';
import {
  IncompleteForm,
  type ComponentForm,
  type FormValues,
} from '../../../../electron/features/pipeline/analysis/forms/form';
import type { ConfigResponse, PipelinesResponse } from '../../../../electron/features/pipeline/contract';
import { messageOf } from '../../../../electron/shared/errors';
import { useApi } from '../../../state/queries';
import { Button, Segmented } from '../../../ui/controls/controls';
import { Dialog } from '../../../ui/overlays/Dialog';
import { attempt, copyText } from '../../../ui/overlays/Toast';
import { closeComponentForm, type FormRequest } from '../../common/component-forms';
import { FormFields } from '../../common/FormFields';
import { Loaded } from '../../common/query-states';
import { Preview } from '../preview/Preview';
import { useCheck } from '../preview/trials';
import { runConfig } from '../queries';
import { PipelineChoice } from './PipelineChoice';

const TABS = [
  { value: 'preview', label: 'Preview' },
  { value: 'yaml', label: 'YAML' },
] as const;

interface Attempt {
  addition?: Addition;
  /** What is still to be filled in. */
  hint?: string;
  fault?: string;
}

function tryAdding(...parameters: Parameters<typeof addComponent>): Attempt {
  try {
    return { addition: addComponent(...parameters) };
  } catch (error) {
    return error instanceof IncompleteForm ? { hint: error.message } : { fault: messageOf(error) };
  }
}

function initialValues({ fields }: ComponentForm, given: FormValues = {}): FormValues {
  return Object.fromEntries(
    fields.map(({ name, initial, options }) => [name, given[name] ?? initial ?? options?.[0]?.value]),
  );
}

interface FormProps extends Pick<PipelinesResponse, 'pipelines'> {
  form: ComponentForm;
  request: FormRequest;
  config: ConfigResponse;
}

function Form({ form, request, config, pipelines }: FormProps): ReactNode {
  const fitting = pipelines.filter(({ signal }) => form.signals.includes(signal));
  const signals = request.signals ?? form.usualSignals ?? form.signals;
  const [values, setValues] = useState(() => initialValues(form, request.values));
  const [chosen, choose] = useState(() => fitting.filter(({ signal }) => signals.includes(signal)).map(({ id }) => id));
  // Only a processor changes the traffic that a preview replays.
  const hasPreview = form.kind === 'processors';
  const [tab, setTab] = useState<(typeof TABS)[number]['value']>(hasPreview ? 'preview' : 'yaml');
  // A manifest is never added to: the edit goes on from the config that it holds.
  const text = config.manifest?.config ?? config.text;
  const { addition, hint, fault } = useMemo(
    () =>
      tryAdding(
        text,
        form,
        values,
        pipelines.filter(({ id }) => chosen.includes(id)),
      ),
    [text, form, values, pipelines, chosen],
  );
  const draft = addition && { text: addition.text, rehearse: config.rehearse };
  const { check, isCurrent, isValid, error } = useCheck(draft);
  const apply = useMutation({
    mutationFn: runConfig,
    onSuccess() {
      attempt(Promise.resolve(), `Added ${addition?.id ?? ''}`);
      closeComponentForm();
    },
  });
  const invalid = isCurrent
    ? check?.errors.map(({ path, message }) => (path ? `${path}: ${message}` : message)).at(0)
    : undefined;
  const failure = fault ?? invalid ?? (apply.error ?? error)?.message;
  const canApply = isValid && !apply.isPending;
  return (
    <form
      className="component-form"
      onSubmit={(event) => {
        event.preventDefault();
        if (canApply) apply.mutate(draft);
      }}
    >
      <p className="muted">{form.description}</p>
      {config.manifest && (
        <p className="note">
          The config of {config.manifest.name} then runs as YAML of its own. Your manifest stays as it is: use Copy YAML
          to add this to it.
        </p>
      )}
      <div className="form-fields">
        <FormFields fields={form.fields} values={values} onChange={setValues} />
        {form.kind !== 'extensions' && <PipelineChoice pipelines={fitting} chosen={chosen} onChange={choose} />}
      </div>
      <div className={hasPreview ? 'form-result' : 'form-result yaml-only'}>
        <header className="inline">
          {hasPreview ? (
            <Segmented label="Show" value={tab} onChange={setTab} options={TABS} />
          ) : (
            <span className="muted">YAML</span>
          )}
          <span className="spacer" />
          <Button variant="ghost" icon={Copy} disabled={!addition} onClick={() => copyText(addition?.snippet ?? '')}>
            Copy YAML
          </Button>
        </header>
        <div className="pane-body" tabIndex={0}>
          {failure && (
            <p className="note error" role="alert">
              {failure}
            </p>
          )}
          {hint && <p className="faint">{hint}</p>}
          {addition && tab === 'yaml' && <pre>{addition.snippet}</pre>}
          {draft && tab === 'preview' && !invalid && (
            <Preview request={isValid ? { draft } : undefined} only={chosen} />
          )}
        </div>
      </div>
      <footer>
        <p className="faint spacer">
          {config.rehearse && !hasPreview
            ? 'This is a rehearsal, so it may be stood in for.'
            : 'It applies from now on. What is stored stays as it is.'}
        </p>
        <Button onClick={closeComponentForm}>Cancel</Button>
        <Button type="submit" variant="primary" disabled={!canApply}>
          Add to the config
        </Button>
      </footer>
    </form>
  );
}

export default function FormDialog({ request }: { request: FormRequest }): ReactNode {
  const form = COMPONENT_FORMS.find(({ id }) => id === request.form);
  // Under keys of their own, these stand still while the form is filled in.
  const options = { ignoresSession: true, lateParams: { key: 'form', resolve: () => ({}) } };
  const config = useApi('GET /api/config', options);
  const pipelines = useApi('GET /api/pipelines', options);
  if (!form) throw new Error(`There is no form "${request.form}".`);
  return (
    <Dialog title={form.title} onClose={closeComponentForm}>
      <Loaded query={config}>
        {(running) => (
          <Loaded query={pipelines}>
            {(answer) => <Form form={form} request={request} config={running} pipelines={answer.pipelines} />}
          </Loaded>
        )}
      </Loaded>
    </Dialog>
  );
}
