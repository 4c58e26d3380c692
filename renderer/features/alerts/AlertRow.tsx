import { ArrowUpRight, Pencil, Trash2, TriangleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { alertValueText, describeCondition } from '../../../electron/features/alerts/analysis/conditions';
import type { AlertRule, AlertView } from '../../../electron/features/alerts/contract';
import { searchTerm } from '../../../electron/store/search/syntax/terms';
import { call } from '../../api/client';
import { goTo } from '../../state/location';
import { Badge, IconButton, Switch } from '../../ui/controls/controls';
import { formatMinute } from '../../ui/format';
import { Confirm } from '../../ui/overlays/Dialog';
import { attempt } from '../../ui/overlays/Toast';
import { RuleDialog } from './RuleDialog';

const BADGES = {
  off: { label: 'Off', tone: undefined },
  ok: { label: 'OK', tone: undefined },
  pending: { label: 'Pending', tone: 'warning' },
  firing: { label: 'Firing', tone: 'error' },
  resolved: { label: 'Resolved', tone: 'accent' },
} as const;

function showData({ signal, q, metric, promql }: AlertRule): void {
  const live = { session: undefined, range: undefined, from: undefined, to: undefined };
  if (promql) return goTo('promql', { query: promql, ...live });
  goTo(signal, { q: metric === undefined ? q : `${searchTerm('name', '=', metric)} ${q}`.trim(), ...live });
}

export function AlertRow({ alert, onChanged }: { alert: AlertView; onChanged: () => void }): ReactNode {
  const { id, rule, state, sinceMs, value, failure, webhookFailure, emailFailure } = alert;
  const [dialog, setDialog] = useState<'edit' | 'delete'>();
  const close = (): void => setDialog(undefined);
  const setEnabled = (enabled: boolean): void =>
    attempt(call('PUT /api/alerts/{id}', { params: { id }, body: { ...rule, enabled } }).then(onChanged));
  const remove = (): void => attempt(call('DELETE /api/alerts/{id}', { params: { id } }).then(onChanged));
  const badge = BADGES[state ?? 'off'];
  return (
    <li className="alert-row" data-state={state}>
      <Badge tone={badge.tone}>{badge.label}</Badge>
      <div className="alert-rule">
        <h2 className="truncate">{rule.name}</h2>
        <p className="mono muted">{describeCondition(rule)}</p>
        {[failure, webhookFailure, emailFailure].filter(Boolean).map((message) => (
          <p key={message} className="alert-failure error-text">
            <TriangleAlert />
            {message}
          </p>
        ))}
      </div>
      <div className="alert-reading">
        {state && (value === undefined ? <p className="faint">No data</p> : <strong>{alertValueText(value)}</strong>)}
        {sinceMs !== undefined && <p className="faint">since {formatMinute(sinceMs)}</p>}
      </div>
      <div className="alert-actions">
        <Switch label={`Watch ${rule.name}`} value={rule.enabled} onChange={setEnabled} />
        <IconButton
          icon={ArrowUpRight}
          label={`Show the ${rule.signal} of ${rule.name}`}
          onClick={() => showData(rule)}
        />
        <IconButton icon={Pencil} label={`Edit ${rule.name}`} onClick={() => setDialog('edit')} />
        <IconButton icon={Trash2} label={`Delete ${rule.name}`} onClick={() => setDialog('delete')} />
      </div>
      {dialog === 'edit' && <RuleDialog alert={alert} onSaved={onChanged} onClose={close} />}
      {dialog === 'delete' && (
        <Confirm title={`Delete “${rule.name}”?`} action="Delete" onConfirm={remove} onClose={close}>
          To stop watching for a while, switch it off instead.
        </Confirm>
      )}
    </li>
  );
}
