import type { ReactNode } from 'react';
import { Dialog } from '../ui/overlays/Dialog';
import { COMMAND_KEY, firstList, useActiveShortcuts } from '../ui/shortcuts';

const PALETTE_KEY = { key: `${COMMAND_KEY} K`, label: 'Open the command palette' };

const LIST_KEYS = [
  { key: '↓ j', label: 'Next row of a list' },
  { key: '↑ k', label: 'Previous row' },
  { key: 'Home End', label: 'First or last row' },
  { key: '← →', label: 'Collapse or expand in a tree' },
  { key: 'Tab', label: 'Next list or control' },
];

export function KeysDialog({ onClose }: { onClose: () => void }): ReactNode {
  const shortcuts = [PALETTE_KEY, ...useActiveShortcuts().toSorted((a, b) => a.key.localeCompare(b.key))];
  return (
    <Dialog title="Keyboard shortcuts" onClose={onClose}>
      {(firstList() ? [shortcuts, LIST_KEYS] : [shortcuts]).map((group, index) => (
        <dl key={index} className="keys">
          {group.map(({ key, label }) => (
            <div key={key + label}>
              <dt>{label}</dt>
              <dd>
                {key.split(' ').map((name) => (
                  <kbd key={name}>{name}</kbd>
                ))}
              </dd>
            </div>
          ))}
        </dl>
      ))}
    </Dialog>
  );
}
