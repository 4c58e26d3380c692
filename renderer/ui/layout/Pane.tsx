import { ChevronRight, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { IconButton } from '../controls/controls';

interface PaneProps {
  /** Names the region for screen readers. */
  label: string;
  header: ReactNode;
  onClose?: () => void;
  children: ReactNode;
}

export function Pane({ label, header, onClose, children }: PaneProps): ReactNode {
  return (
    <section className="pane" aria-label={label}>
      <header className="pane-header">
        {header}
        {onClose && <IconButton icon={X} label={`Close ${label.toLowerCase()}`} onClick={onClose} />}
      </header>
      {children}
    </section>
  );
}

interface SectionProps {
  title: string;
  count?: number;
  action?: ReactNode;
  children: ReactNode;
}

/** A titled part of a detail pane, which folds away. */
export function Section({ title, count, action, children }: SectionProps): ReactNode {
  const [isOpen, setOpen] = useState(true);
  return (
    <div className="section" role="group" aria-label={title}>
      <header>
        <h3>
          <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            {title}
            {count !== undefined && <span className="faint">{count}</span>}
            <ChevronRight className="chevron" />
          </button>
        </h3>
        {action}
      </header>
      {isOpen && children}
    </div>
  );
}

/** A row of a `<dl className="fields">`. A long name wraps after a dot or an underscore. */
export function Field({ name, children }: { name: string; children: ReactNode }): ReactNode {
  return (
    <>
      <dt>{name.split(/(?<=[._])/).flatMap((part, index) => (index === 0 ? part : [<wbr key={index} />, part]))}</dt>
      <dd>{children}</dd>
    </>
  );
}
