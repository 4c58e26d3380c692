import type { ReactNode } from 'react';

export function SettingsSection({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="settings-section" aria-label={title}>
      <h2>{title}</h2>
      <div>{children}</div>
    </section>
  );
}

interface SettingsRowProps {
  label: string;
  /** What the setting does, under its label. */
  hint?: ReactNode;
  /** Stands at the right. */
  control?: ReactNode;
  /** What needs the row's whole width, such as a list. */
  children?: ReactNode;
}

export function SettingsRow({ label, hint, control, children }: SettingsRowProps): ReactNode {
  return (
    <div className="settings-row" role="group" aria-label={label}>
      <div className="settings-row-head">
        <div className="settings-row-text">
          <h3>{label}</h3>
          {hint && <p className="muted">{hint}</p>}
        </div>
        {control}
      </div>
      {children}
    </div>
  );
}
