import './alerts.css';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode, type SubmitEvent } from 'react';
import type { AlertRule, AlertView } from '../../../electron/features/alerts/contract';
import { call } from '../../api/client';
import { Button } from '../../ui/controls/controls';
import { Dialog } from '../../ui/overlays/Dialog';
import { FormFields } from '../common/FormFields';
import { RULE_FIELDS, ruleOf, valuesOf } from './rule-form';

interface RuleDialogProps {
  /** Absent for a new rule. */
  alert?: AlertView;
  /** What a new rule starts with. */
  draft?: Partial<AlertRule>;
  onSaved: () => void;
  onClose: () => void;
}

export function RuleDialog({ alert, draft, onSaved, onClose }: RuleDialogProps): ReactNode {
  const [values, setValues] = useState(() => valuesOf(alert?.rule ?? draft));
  const saving = useMutation({
    mutationFn: async () => {
      const body = { ...ruleOf(values), enabled: alert?.rule.enabled };
      await (alert
        ? call('PUT /api/alerts/{id}', { params: { id: alert.id }, body })
        : call('POST /api/alerts', { body }));
    },
    onSuccess: () => {
      onSaved();
      onClose();
    },
  });
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    saving.mutate();
  }
  return (
    <Dialog title={alert ? 'Edit rule' : 'New rule'} onClose={onClose}>
      <form className="component-form" onSubmit={submit}>
        <p className="muted">Rules watch the live session, for as long as Spanlight runs.</p>
        <div className="form-fields rule-fields">
          <FormFields fields={RULE_FIELDS} values={values} onChange={setValues} />
        </div>
        <footer>
          <p role="alert" className="error-text spacer">
            {saving.error?.message}
          </p>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={saving.isPending}>
            Save
          </Button>
        </footer>
      </form>
    </Dialog>
  );
}
