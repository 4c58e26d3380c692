import './welcome.css';
import { Copy, Play } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { EndpointView } from '../../electron/features/pipeline/contract';
import { ContainersHint } from '../features/listening/ContainersHint';
import { endpointUrl, isOtlp, protocolName } from '../features/listening/endpoints';
import { useLive } from '../state/live';
import { Button, IconButton, Segmented } from '../ui/controls/controls';
import { attempt, copyText } from '../ui/overlays/Toast';
import { setDemoRunning } from './demo';
import { LanguageSetUp } from './LanguageSetUp';

const SHELLS = [
  { value: 'posix', label: 'Shell' },
  { value: 'powershell', label: 'PowerShell' },
  { value: 'dotenv', label: '.env' },
] as const;
type Shell = (typeof SHELLS)[number]['value'];

const ASSIGNMENTS: Record<Shell, (name: string, value: string) => string> = {
  posix: (name, value) => `export ${name}="${value}"`,
  powershell: (name, value) => `$env:${name} = "${value}"`,
  dotenv: (name, value) => `${name}=${value}`,
};

function Variables({ endpoint }: { endpoint: EndpointView }): ReactNode {
  const [shell, setShell] = useState<Shell>(navigator.userAgent.includes('Windows') ? 'powershell' : 'posix');
  const assign = ASSIGNMENTS[shell];
  const script = [
    assign('OTEL_EXPORTER_OTLP_ENDPOINT', endpointUrl(endpoint)),
    assign('OTEL_EXPORTER_OTLP_PROTOCOL', endpoint.protocol === 'grpc' ? 'grpc' : 'http/protobuf'),
    assign('OTEL_SERVICE_NAME', 'my-service'),
  ].join('\n');
  return (
    <div className="welcome-card">
      <header>
        <Segmented label="Syntax" value={shell} onChange={setShell} options={SHELLS} />
        <Button variant="ghost" icon={Copy} onClick={() => copyText(script)}>
          Copy variables
        </Button>
      </header>
      <pre>{script}</pre>
    </div>
  );
}

function EndpointCard({ endpoint }: { endpoint: EndpointView }): ReactNode {
  const name = protocolName(endpoint);
  return (
    <div className="welcome-card welcome-endpoint">
      <div>
        <p className="faint">
          OTLP over {name}
          {endpoint.tls && ', with TLS'}
        </p>
        <code>{endpointUrl(endpoint)}</code>
      </div>
      <IconButton icon={Copy} label={`Copy the ${name} endpoint`} onClick={() => copyText(endpointUrl(endpoint))} />
    </div>
  );
}

/** What the window shows before any telemetry has arrived. */
export function Welcome(): ReactNode {
  const status = useLive((live) => live.status);
  const endpoints = status?.endpoints.filter((endpoint) => isOtlp(endpoint) && !endpoint.failure) ?? [];
  const preferred = endpoints.find(({ protocol }) => protocol === 'http') ?? endpoints[0];
  return (
    <div className="welcome">
      <div>
        <div className="welcome-art" aria-hidden>
          <span />
          <span />
          <span />
          <span />
        </div>
        <h2>Waiting for telemetry</h2>
        <p className="muted">
          {preferred
            ? 'Start your app, and its traces, logs and metrics appear as they happen.'
            : 'No OTLP endpoint is listening.'}
        </p>
        {preferred && (
          <>
            <LanguageSetUp url={endpointUrl(preferred)} />
            <p>
              <strong>Already instrumented?</strong> <span className="muted">Point its SDK here.</span>
            </p>
          </>
        )}
        <div className="welcome-endpoints">
          {endpoints.map((endpoint) => (
            <EndpointCard key={endpoint.id} endpoint={endpoint} />
          ))}
        </div>
        {preferred && <Variables endpoint={preferred} />}
        {preferred && <ContainersHint />}
        <footer>
          <div>
            <strong>No service at hand?</strong>
            <p className="muted">A small demo shop can send traffic through the same receivers.</p>
          </div>
          <Button
            variant="primary"
            icon={Play}
            disabled={!preferred || status?.demoRunning}
            onClick={() => attempt(setDemoRunning(true))}
          >
            Start demo
          </Button>
        </footer>
      </div>
    </div>
  );
}
