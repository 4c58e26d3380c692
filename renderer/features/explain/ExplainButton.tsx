import './explain.css';
import { Lightbulb } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../../ui/controls/controls';
import { useShortcut } from '../../ui/shortcuts';
import { useBrush, type Subject } from './subject';

export function ExplainButton({ onOpen }: { onOpen: (subject: Subject['value']) => void }): ReactNode {
  const isBrushed = useBrush() !== undefined;
  const open = (): void => onOpen(isBrushed ? 'selection' : 'slow');
  const label = isBrushed ? 'Explain these' : 'Explain';
  useShortcut('x', 'Explain the slow, failed or selected traces', open);
  return (
    <Button
      variant={isBrushed ? 'plain' : 'ghost'}
      className="explain-button"
      icon={Lightbulb}
      aria-label={label}
      title="What sets the slow, failed or selected traces apart?"
      onClick={open}
    >
      <span>{label}</span>
    </Button>
  );
}
