import '../listening/listening.css';
import { Fragment, type ReactNode } from 'react';
import type { Listening } from '../../../electron/features/listening/contract';
import type { EndpointView } from '../../../electron/features/pipeline/contract';
import { call } from '../../api/client';
import { useLive } from '../../state/live';
import { refreshRoute, useApi } from '../../state/queries';
import { Badge, Switch } from '../../ui/controls/controls';
import { attempt } from '../../ui/overlays/Toast';
import { Loaded } from '../common/query-states';
import { ComposeLines } from '../listening/ComposeLines';
import { isOtlp, listenedAddresses, protocolName } from '../listening/endpoints';
import { SettingsRow, SettingsSection } from './SettingsSection';

function Endpoints({ endpoints }: { endpoints: EndpointView[] }): ReactNode {
  const hint = endpoints.length > 0 ? 'The config and --host set these.' : 'The config opens no port.';
  return (
    <SettingsRow label="Endpoints" hint={hint}>
      <dl className="listening-list">
        {endpoints.map((endpoint) => (
          <Fragment key={endpoint.id}>
            <dt>{protocolName(endpoint)}</dt>
            <dd>
              {listenedAddresses(endpoint).map((address) => (
                <code key={address}>{address}</code>
              ))}
              {endpoint.tls && <Badge>TLS</Badge>}
              {endpoint.failure && <Badge tone="error">Not listening</Badge>}
            </dd>
          </Fragment>
        ))}
      </dl>
    </SettingsRow>
  );
}

function BridgeSwitch({
  listening: { onBridges, isRehearsal, bridges, failures },
}: {
  listening: Listening;
}): ReactNode {
  const label = 'Listen for containers';
  const change = (isOn: boolean): void =>
    attempt(
      call('PUT /api/listening', { body: { onBridges: isOn } }).finally(() => refreshRoute('GET /api/listening')),
    );
  const warnings = onBridges && isRehearsal ? ['A rehearsal is running, and keeps to loopback.'] : failures;
  return (
    <SettingsRow
      label={label}
      hint="Receivers also listen on container bridges, new ones included. Any container can then send telemetry, but not read it. The rest of the network stays out."
      control={<Switch label={label} value={onBridges} onChange={change} />}
    >
      <dl className="listening-list">
        <dt>Bridges</dt>
        <dd>
          {bridges.length === 0 && <span className="muted">None found yet</span>}
          {bridges.map(({ name, address }) => (
            <span key={address}>
              <code>{address}</code> <span className="muted">{name}</span>
            </span>
          ))}
        </dd>
      </dl>
      {warnings.map((warning) => (
        <p key={warning} className="listening-warning">
          {warning}
        </p>
      ))}
    </SettingsRow>
  );
}

export function ListeningSection(): ReactNode {
  const endpoints = useLive(({ status }) => status?.endpoints) ?? [];
  const query = useApi('GET /api/listening', { ignoresSession: true, follows: 'everything', leastRestMs: 1000 });
  const otlp = endpoints.filter((endpoint) => isOtlp(endpoint) && !endpoint.failure);
  const preferred = otlp.find(({ protocol }) => protocol === 'http') ?? otlp[0];
  return (
    <SettingsSection title="Listening">
      <Loaded query={query}>
        {(listening) => (
          <>
            <Endpoints endpoints={endpoints} />
            {listening.platform === 'linux' && <BridgeSwitch listening={listening} />}
            <SettingsRow
              label="Services in containers"
              hint={preferred ? 'Add these lines to a service in compose.yaml.' : 'No OTLP endpoint is listening.'}
            >
              {preferred && <ComposeLines listening={listening} endpoint={preferred} />}
            </SettingsRow>
          </>
        )}
      </Loaded>
    </SettingsSection>
  );
}
