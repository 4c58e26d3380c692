import type { ReactNode } from 'react';
import { columnsOf, VIEW_NAMES } from '../../../electron/features/sql/analysis/views';
import { Section } from '../../ui/layout/Pane';
import { shortType } from './completion';

/** Completion offers the same to the keyboard, so the columns are no tab stops. */
export function ViewList({ onPick }: { onPick: (name: string) => void }): ReactNode {
  return (
    <aside className="sql-views" aria-label="Views and their columns">
      {VIEW_NAMES.map((view) => (
        <Section key={view} title={view}>
          {columnsOf(view).map(([name, [type, description]]) => (
            <button
              key={name}
              type="button"
              className="sql-column"
              tabIndex={-1}
              title={description.replaceAll('`', '')}
              onClick={() => onPick(name)}
            >
              <span className="mono truncate">{name}</span>
              <span className="faint">{shortType(type)}</span>
            </button>
          ))}
        </Section>
      ))}
    </aside>
  );
}
