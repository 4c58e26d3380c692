import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { ConfigResponse, ConfigCheck } from '../../../electron/features/pipeline/contract';
import { Button } from '../../ui/controls/controls';
import { Pane, Section } from '../../ui/layout/Pane';
import { Confirm } from '../../ui/overlays/Dialog';
import { runConfig } from './queries';
import { closePane } from './selection';

const TITLES: Record<string, string> = {
  receiver: 'Receivers',
  processor: 'Processors',
  connector: 'Connectors',
  exporter: 'Exporters',
  extension: 'Extensions',
  config: 'Elsewhere in the config',
};

export function Substitutions({ substitutions }: Pick<ConfigCheck, 'substitutions'>): ReactNode {
  if (substitutions.length === 0) return <p className="section muted">Nothing in this config needs a stand-in.</p>;
  const byKind = Map.groupBy(substitutions, ({ kind }) => kind);
  return Object.entries(TITLES).map(([kind, title]) => {
    const listed = byKind.get(kind);
    return (
      listed && (
        <Section key={kind} title={title} count={listed.length}>
          <ul className="substitutions">
            {listed.map(({ component, message }) => (
              <li key={component + message}>
                <code>{component}</code>
                <p className="muted">{message}</p>
              </li>
            ))}
          </ul>
        </Section>
      )
    );
  });
}

export function ConfirmLeaving(props: { onClose: () => void; onConfirm: () => void }): ReactNode {
  return (
    <Confirm title="Leave rehearsal?" action="Leave rehearsal" {...props}>
      The config then runs as written. Its exporters send your telemetry to the hosts that they name and write their
      files, and its receivers may listen on the network.
    </Confirm>
  );
}

export function RehearsalPane({ config }: { config: ConfigResponse }): ReactNode {
  const [isAsking, setAsking] = useState(false);
  const leave = useMutation({
    mutationFn: () => runConfig({ text: config.text, select: config.manifest?.name, rehearse: false }),
    onSuccess: closePane,
  });
  return (
    <Pane label="Rehearsal" header={<h2 className="spacer">Rehearsal</h2>} onClose={closePane}>
      <div className="pane-body" tabIndex={0}>
        <div className="section step-summary">
          <div className="inline">
            <p className="muted spacer">
              Nothing leaves this machine, and nothing outside the data folder is written.
              {config.mustRehearse && ' To leave, start Spanlight without --rehearse.'}
            </p>
            {!config.mustRehearse && <Button onClick={() => setAsking(true)}>Leave rehearsal…</Button>}
          </div>
          {leave.error && (
            <p className="note error" role="alert">
              The rehearsal goes on. {leave.error.message}
            </p>
          )}
        </div>
        <Substitutions substitutions={config.substitutions} />
      </div>
      {isAsking && <ConfirmLeaving onClose={() => setAsking(false)} onConfirm={() => leave.mutate()} />}
    </Pane>
  );
}
