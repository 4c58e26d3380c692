/** Picking one of the configs in a manifest. */
import './config-choice.css';
import { ChevronDown, FileCode } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ConfigCheck } from '../../../../electron/features/pipeline/contract';
import { Button } from '../../../ui/controls/controls';
import { Dialog } from '../../../ui/overlays/Dialog';
import { Menu, MenuItem } from '../../../ui/overlays/Menu';
import { useOpenQuestion } from './config-file';

interface MenuProps extends Pick<ConfigCheck, 'choices'> {
  chosen: string | undefined;
  onChoose: (name: string) => void;
}

export function ConfigChoiceMenu({ choices, chosen, onChoose }: MenuProps): ReactNode {
  if (choices.length < 2) return choices[0] && <span className="faint truncate">{choices[0].name}</span>;
  const trigger = (
    <Button variant="ghost" className="config-choice" title="Choose another of the manifest's configs">
      <span className="truncate">{choices.find(({ name }) => name === chosen)?.name ?? 'Choose a config'}</span>
      <ChevronDown />
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      {choices.map(({ name }) => (
        <MenuItem key={name} isChosen={name === chosen} onSelect={() => onChoose(name)}>
          {name}
        </MenuItem>
      ))}
    </Menu>
  );
}

/** Shown while a file that is being opened has several. */
export function ConfigChoiceDialog(): ReactNode {
  const question = useOpenQuestion();
  if (!question) return null;
  const { file, choices, answer } = question;
  return (
    <Dialog title="Choose a config" onClose={() => answer(undefined)}>
      <p className="muted">
        {file} holds {choices.length} Collector configs.
      </p>
      <ul className="config-choices">
        {choices.map(({ name, line }) => (
          <li key={name}>
            <button type="button" className="inline" onClick={() => answer(name)}>
              <FileCode />
              <span className="spacer">{name}</span>
              {line !== undefined && <span className="faint">line {line}</span>}
            </button>
          </li>
        ))}
      </ul>
      <footer>
        <Button onClick={() => answer(undefined)}>Cancel</Button>
      </footer>
    </Dialog>
  );
}
