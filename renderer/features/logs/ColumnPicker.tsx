import { Columns3 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { attributeKey, fieldOf } from '../../../electron/store/search/syntax/terms';
import { canBeLogColumn, toggleLogColumn, useLogColumns } from '../../state/log-columns';
import { useApi } from '../../state/queries';
import { IconButton } from '../../ui/controls/controls';
import { Popover } from '../../ui/overlays/Popover';

function Choices(): ReactNode {
  const [text, setText] = useState('');
  const columns = useLogColumns();
  // Ticked keys lead the list, but do not jump there from under the pointer.
  const [leading] = useState(columns);
  const params = { signal: 'logs', text } as const;
  const { data } = useApi('GET /api/search/keys', { params, keepPrevious: true });
  const found = data?.completions.filter(canBeLogColumn) ?? [];
  // Keys come from recent logs, so one that is not offered can still be typed in full.
  const typed = data && text && found.length === 0 ? [fieldOf(text).scope === 'any' ? attributeKey(text) : text] : [];
  const keys = [...new Set([...leading.filter((key) => key.includes(text)), ...found, ...typed])];
  return (
    <>
      <input
        className="text-field"
        aria-label="Find an attribute"
        placeholder="Find an attribute to show as a column"
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <ul>
        {keys.map((key) => (
          <li key={key}>
            <label className="menu-item">
              <input type="checkbox" checked={columns.includes(key)} onChange={() => toggleLogColumn(key)} />
              <code className="truncate">{key}</code>
            </label>
          </li>
        ))}
      </ul>
    </>
  );
}

export function ColumnPicker(): ReactNode {
  return (
    <Popover label="Columns" trigger={<IconButton icon={Columns3} label="Columns" />}>
      {() => <Choices />}
    </Popover>
  );
}
