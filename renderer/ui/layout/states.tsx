import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}

export function EmptyState({ icon: Icon, title, action, children }: EmptyStateProps): ReactNode {
  return (
    <div className="state">
      <Icon />
      <h2>{title}</h2>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

export function LoadingState({ whenSlow }: { whenSlow?: string }): ReactNode {
  return (
    <div className="skeleton" role="progressbar" aria-label="Loading">
      {[62, 78, 45, 70, 54].map((width) => (
        <span key={width} style={{ width: `${width}%` }} />
      ))}
      {whenSlow && <p className="muted">{whenSlow}</p>}
    </div>
  );
}
