import type { ReactNode } from 'react';
import type { EndpointView } from '../../electron/features/pipeline/contract';
import { endpointAddress, endpointUrl, protocolName } from '../features/listening/endpoints';
import { useLive } from '../state/live';
import { useParam } from '../state/location';
import { Badge } from '../ui/controls/controls';
import { formatBytes, formatCount, plural } from '../ui/format';
import { attempt, copyText } from '../ui/overlays/Toast';
import { setDemoRunning } from './demo';

function Endpoint({ endpoint }: { endpoint: EndpointView }): ReactNode {
  const address = endpoint.tls ? endpointUrl(endpoint) : endpointAddress(endpoint);
  return (
    <button
      type="button"
      className="status-endpoint"
      title={endpoint.failure?.message ?? `Copy the address of ${endpoint.id}`}
      onClick={() => copyText(address)}
    >
      <span className="dot" style={{ color: endpoint.failure ? 'var(--error)' : 'var(--ok)' }} />
      {protocolName(endpoint)} <span className="muted">{endpoint.failure ? 'not listening' : address}</span>
    </button>
  );
}

const WITHOUT_STATUS: Record<string, string> = { connecting: 'Connecting…', stalled: 'Not answering' };

export function StatusLine(): ReactNode {
  const status = useLive((live) => live.status);
  const connection = useLive((live) => live.connection);
  const showsPastSession = useParam('session') !== '';
  if (!status || connection !== 'open') {
    return <footer className="status-line">{WITHOUT_STATUS[connection] ?? 'Disconnected'}</footer>;
  }
  const { spans, logs, metricPoints } = status.counts;
  return (
    <footer className="status-line">
      <div className="status-endpoints">
        {status.endpoints.map((endpoint) => (
          <Endpoint key={endpoint.id} endpoint={endpoint} />
        ))}
      </div>
      {status.demoRunning && (
        <span className="inline">
          <Badge tone="accent">Demo traffic</Badge>
          <button type="button" className="link" onClick={() => attempt(setDemoRunning(false))}>
            Stop demo
          </button>
        </span>
      )}
      <span className="spacer" />
      {showsPastSession && <span>Live session:</span>}
      <span className="status-counts">
        {plural(spans, 'span')} · {plural(logs, 'log')} · {plural(metricPoints, 'point')}
      </span>
      <span>{formatCount(Math.ceil(status.itemsPerSecond))} items/s</span>
      <span>{formatBytes(status.storedBytes)} stored</span>
    </footer>
  );
}
