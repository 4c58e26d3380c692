import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { composeLines, enginesFor } from '../../../electron/features/listening/analysis/compose';
import type { Listening } from '../../../electron/features/listening/contract';
import type { EndpointView } from '../../../electron/features/pipeline/contract';
import { setParams, useParam } from '../../state/location';
import { Button, Segmented } from '../../ui/controls/controls';
import { copyText } from '../../ui/overlays/Toast';
import { isOnEveryInterface } from './endpoints';

export function ComposeLines({ listening, endpoint }: { listening: Listening; endpoint: EndpointView }): ReactNode {
  const chosen = useParam('containers');
  const engines = enginesFor(listening.platform, listening.bridges);
  const engine = engines.find(({ value }) => value === chosen) ?? engines[0];
  const lines = composeLines(engine, endpoint);
  const needsSwitch = engine.usesBridge && !listening.onBridges && !isOnEveryInterface(endpoint);
  return (
    <div className="compose-lines">
      <header>
        <Segmented
          label="Container engine"
          value={engine.value}
          onChange={(containers) => setParams({ containers }, { replace: true })}
          options={engines}
        />
        <Button variant="ghost" icon={Copy} onClick={() => copyText(lines)}>
          Copy lines
        </Button>
      </header>
      <pre>{lines}</pre>
      <p className="muted">
        {needsSwitch && <strong>Turn on “Listen for containers” first. </strong>}
        {engine.note}
      </p>
    </div>
  );
}
