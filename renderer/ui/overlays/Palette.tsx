import './palette.css';
import { Search } from 'lucide-react';
import { Dialog } from 'radix-ui';
import { useEffect, useId, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import type { Command } from './match-commands';

interface PaletteProps {
  placeholder: string;
  text: string;
  onType: (text: string) => void;
  /** Those of a group stand together. */
  commands: Command[];
  onClose: () => void;
}

const STEPS = new Map([
  ['ArrowDown', 1],
  ['ArrowUp', -1],
]);

/** Open for as long as it is rendered. */
export function Palette({ placeholder, text, onType, commands, onClose }: PaletteProps): ReactNode {
  const id = useId();
  const [opener] = useState(document.activeElement);
  const [place, setPlace] = useState(0);
  const active = Math.min(place, commands.length - 1);
  const chosen = useRef<Command>(undefined);
  useEffect(() => {
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, active, text]);

  function choose(command: Command | undefined): void {
    chosen.current = command;
    onClose();
  }
  /** Only now, since a command may move the focus or open a dialog of its own. */
  function afterClosing(event: Event): void {
    event.preventDefault();
    if (opener instanceof HTMLElement) opener.focus();
    chosen.current?.run();
  }
  function onKeyDown(event: KeyboardEvent): void {
    const step = STEPS.get(event.key);
    if (event.nativeEvent.isComposing || (!step && event.key !== 'Enter')) return;
    event.preventDefault();
    if (step) setPlace((active + step + commands.length) % commands.length);
    else choose(commands[active]);
  }

  const option = (command: Command, index: number): ReactNode => (
    <div
      key={index}
      id={`${id}-${index}`}
      className="menu-item"
      role="option"
      aria-selected={index === active}
      onPointerMove={() => setPlace(index)}
      onClick={() => choose(command)}
    >
      <span className="palette-icon">{command.icon}</span>
      <span className="truncate">{command.label}</span>
      <span className="truncate spacer muted">{command.detail}</span>
      {command.shortcut && <kbd>{command.shortcut}</kbd>}
    </div>
  );
  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className="overlay" />
        <Dialog.Content className="dialog palette" aria-describedby={undefined} onCloseAutoFocus={afterClosing}>
          <Dialog.Title hidden>Command palette</Dialog.Title>
          <div className="inline">
            <Search className="faint" />
            <input
              className="spacer"
              role="combobox"
              aria-label="Command"
              aria-expanded
              aria-controls={id}
              aria-activedescendant={`${id}-${active}`}
              placeholder={placeholder}
              spellCheck={false}
              autoComplete="off"
              value={text}
              onChange={({ target }) => {
                onType(target.value);
                setPlace(0);
              }}
              onKeyDown={onKeyDown}
            />
          </div>
          {/* A click must leave the focus in the field. */}
          <div id={id} role="listbox" aria-label="Commands" onMouseDown={(event) => event.preventDefault()}>
            {Array.from(new Set(commands.map(({ group }) => group)), (group) => (
              <div key={group} className="menu-group" role="group" aria-label={group}>
                <div aria-hidden>{group}</div>
                {commands.map((command, index) => command.group === group && option(command, index))}
              </div>
            ))}
          </div>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
