import { Columns3 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { attributeKey, fieldOf } from '../../../electron/store/search/syntax/terms';
import { canBeColumn, toggleColumn, useColumns } from '../../state/key-lists';
import { useApi } from '../../state/queries';
import { IconButton } from '../../ui/controls/controls';
import { Popover } from '../../ui/overlays/Popover';

interface KeyPickerProps {
  signal: 'traces' | 'logs';
  placeholder: string;
  chosen: string[];
  isOffered: (key: string) => boolean;
  onToggle: (key: string) => void;
}

/** The content of a popover: the session's keys, to tick. Enter takes the first that is found. */
export function KeyPicker({ signal, placeholder, chosen, isOffered, onToggle }: KeyPickerProps): ReactNode {
  const [text, setText] = useState('');
  // Ticked keys lead the list, but do not jump there from under the pointer.
  const [leading] = useState(chosen);
  const { data, isPlaceholderData } = useApi('GET /api/search/keys', { params: { signal, text }, keepPrevious: true });
  const found = data?.completions.filter(isOffered) ?? [];
  // Keys come from recent records, so one that is not offered can still be typed in full.
  const typed = data && text && found.length === 0 ? [fieldOf(text).scope === 'any' ? attributeKey(text) : text] : [];
  const keys = [...new Set([...leading.filter((key) => key.includes(text)), ...found, ...typed])];
  const best = keys.includes(text) || isPlaceholderData || !data ? text : keys[0];
  return (
    <>
      <input
        className="text-field"
        aria-label="Find an attribute"
        placeholder={placeholder}
        value={text}
        onChange={({ target }) => setText(target.value)}
        onKeyDown={({ key }) => key === 'Enter' && text && best && onToggle(best)}
      />
      <ul>
        {keys.map((key) => (
          <li key={key}>
            <label className="menu-item">
              <input type="checkbox" checked={chosen.includes(key)} onChange={() => onToggle(key)} />
              <code className="truncate">{key}</code>
            </label>
          </li>
        ))}
      </ul>
    </>
  );
}

export function ColumnPicker({
  signal,
  isOffered = canBeColumn,
}: Pick<KeyPickerProps, 'signal'> & Partial<Pick<KeyPickerProps, 'isOffered'>>): ReactNode {
  const picker = { signal, isOffered, chosen: useColumns(), onToggle: toggleColumn };
  return (
    <Popover label="Columns" trigger={<IconButton icon={Columns3} label="Columns" />}>
      {() => <KeyPicker {...picker} placeholder="Find an attribute to show as a column" />}
    </Popover>
  );
}
