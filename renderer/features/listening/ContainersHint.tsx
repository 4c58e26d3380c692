import './listening.css';
import { Container } from 'lucide-react';
import type { ReactNode } from 'react';
import { goTo } from '../../state/location';
import { Button } from '../../ui/controls/controls';

/** For the waiting screen, whose `localhost` is wrong for a service in a container. */
export function ContainersHint(): ReactNode {
  return (
    <div className="containers-hint">
      <p className="muted">
        In a container, <code>localhost</code> is the container itself.
      </p>
      <Button icon={Container} onClick={() => goTo('settings')}>
        Connect Docker or Podman
      </Button>
    </div>
  );
}
