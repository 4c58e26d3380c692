import { Drama, FolderOpen, Plus, Route, Undo2 } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { COMPONENT_FORMS } from '../../../electron/features/pipeline/analysis/forms';
import type { ConfigResponse } from '../../../electron/features/pipeline/contract';
import { setParams } from '../../state/location';
import { Button, Segmented } from '../../ui/controls/controls';
import { plural } from '../../ui/format';
import { Confirm } from '../../ui/overlays/Dialog';
import { Menu, MenuGroup, MenuItem } from '../../ui/overlays/Menu';
import { attempt } from '../../ui/overlays/Toast';
import { useShortcut } from '../../ui/shortcuts';
import { openComponentForm } from '../common/component-forms';
import { fillEditor, forgetWaitingFile, openConfigFiles, useWaitingFile } from './editor/config-file';
import { useDraft } from './editor/draft';
import { runConfig } from './queries';
import { showPane } from './selection';

export type Tab = 'graph' | 'yaml';

const showTab = (tab: Tab): void => setParams({ tab: tab === 'graph' ? '' : tab });

function OpenConfig(): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const waiting = useWaitingFile();
  function onChoose(element: HTMLInputElement): void {
    attempt(openConfigFiles([...(element.files ?? [])]));
    element.value = '';
  }
  return (
    <>
      <Button icon={FolderOpen} onClick={() => input.current?.click()}>
        Open config…
      </Button>
      <input
        ref={input}
        type="file"
        accept=".yaml,.yml,.json"
        aria-label="Config file"
        hidden
        onChange={({ target }) => onChoose(target)}
      />
      {waiting && (
        <Confirm
          title={`Open ${waiting.file}?`}
          action="Open"
          onClose={forgetWaitingFile}
          onConfirm={() => attempt(fillEditor(waiting))}
        >
          It replaces the text in the editor, which you have not applied.
        </Confirm>
      )}
    </>
  );
}

function DiscardEdit({ config: { sources, rehearse, mustRehearse } }: { config: ConfigResponse }): ReactNode {
  const [isAsking, setAsking] = useState(false);
  return (
    <>
      <Button variant="ghost" icon={Undo2} title="Discard edit…" onClick={() => setAsking(true)}>
        <span className="when-roomy">Discard edit…</span>
      </Button>
      {isAsking && (
        <Confirm
          title="Discard your edit?"
          action="Discard"
          onClose={() => setAsking(false)}
          onConfirm={() => attempt(runConfig(undefined))}
        >
          {sources.length > 0 ? 'The config that Spanlight was started with' : 'The default config'} runs again
          {rehearse && !mustRehearse ? ', and the rehearsal ends' : ''}. To keep your edit, copy its YAML first.
        </Confirm>
      )}
    </>
  );
}

const KINDS = { receivers: 'Receivers', processors: 'Processors', exporters: 'Exporters', extensions: 'Extensions' };

function AddMenu(): ReactNode {
  return (
    <Menu align="end" trigger={<Button icon={Plus}>Add</Button>}>
      {Object.entries(KINDS).map(([kind, label]) => (
        <MenuGroup key={kind} label={label}>
          {COMPONENT_FORMS.filter((form) => form.kind === kind).map(({ id, title }) => (
            <MenuItem key={id} onSelect={() => openComponentForm({ form: id })}>
              {title}…
            </MenuItem>
          ))}
        </MenuGroup>
      ))}
    </Menu>
  );
}

export function Toolbar({ tab, config }: { tab: Tab; config: ConfigResponse }): ReactNode {
  const followTrace = (): void => showPane({ pane: 'trace' });
  useShortcut('e', 'Go between the graph and the YAML', () => showTab(tab === 'yaml' ? 'graph' : 'yaml'));
  useShortcut('w', 'Where did my trace go?', followTrace);
  const tabs = [
    { value: 'graph', label: 'Graph' },
    { value: 'yaml', label: useDraft() ? 'YAML •' : 'YAML' },
  ] as const;
  return (
    <>
      <Segmented label="Show the config as" value={tab} onChange={showTab} options={tabs} />
      {config.rehearse && (
        <Button className="rehearsal-button" icon={Drama} onClick={() => showPane({ pane: 'rehearsal' })}>
          Rehearsal
          <span className="when-roomy">· {plural(config.substitutions.length, 'substitution')}</span>
        </Button>
      )}
      {config.isEdited && <DiscardEdit config={config} />}
      <span className="spacer" />
      <Button variant="ghost" icon={Route} onClick={followTrace}>
        Where did my trace go?
      </Button>
      <OpenConfig />
      <AddMenu />
    </>
  );
}
