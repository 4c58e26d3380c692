/** Picking one of the configs in a manifest. */
import './config-choice.css';
import { ChevronDown, FileCode } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ConfigCheck } from '../../../../electron/features/pipeline/contract';
import { Button } from '../../../ui/controls/controls';
import { Dialog } from '../../../ui/overlays/Dialog';
import { Menu, MenuItem } from '../../../ui/overlays/Menu';
import { useOpenQuestion } from './config-file';

interface ManifestBarProps extends Pick<ConfigCheck, 'choices'> {
  chosen: string | undefined;
  onChoose: (name: string) => void;
  onShow: (line: number) => void;
}

/** Says which part of a manifest is the config. */
export function ManifestBar({ choices, chosen, onChoose, onShow }: ManifestBarProps): ReactNode {
  if (choices.length === 0) return null;
  const { name = 'Choose one', line } =
    (choices.length === 1 ? choices[0] : choices.find((each) => each.name === chosen)) ?? {};
  const trigger = (
    <Button variant="ghost" title="Choose another of the manifest's configs">
      <span className="truncate">{name}</span>
      <ChevronDown />
    </Button>
  );
  return (
    <div className="manifest-bar inline">
      <span className="muted">The config is</span>
      {choices.length === 1 ? (
        <span className="truncate">{name}</span>
      ) : (
        <Menu trigger={trigger}>
          {choices.map((each) => (
            <MenuItem key={each.name} isChosen={each.name === chosen} onSelect={() => onChoose(each.name)}>
              {each.name}
            </MenuItem>
          ))}
        </Menu>
      )}
      <span className="spacer" />
      {line !== undefined && (
        <button type="button" className="link" onClick={() => onShow(line)}>
          Go to line {line}
        </button>
      )}
    </div>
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
