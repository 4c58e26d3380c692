import { ChevronDown, FolderOpen, Play, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SessionView } from '../../../electron/features/sessions/contract';
import { importName } from '../../../electron/formats/files/names';
import { setParams } from '../../state/location';
import { liveFirst, nameOf } from '../../state/sessions';
import { Button, IconButton, Segmented } from '../../ui/controls/controls';
import { Menu, MenuItem } from '../../ui/overlays/Menu';
import { attempt } from '../../ui/overlays/Toast';
import { askForFiles } from '../sessions/ImportZone';
import { iconOf } from '../sessions/SessionPicker';
import { openConfigs, setFiles, setRecord, type Setup, type Slot } from './setup';

const INPUTS = [
  { value: 'session', label: 'Session' },
  { value: 'files', label: 'Files' },
  { value: 'record', label: 'Paste' },
] as const;

function Picker({ label, value, children }: { label: string; value: string; children: ReactNode }): ReactNode {
  const trigger = (
    <Button className="replay-picker" aria-label={`${label}: ${value}`} title={value}>
      <span className="truncate spacer">{value}</span>
      <ChevronDown />
    </Button>
  );
  return <Menu trigger={trigger}>{children}</Menu>;
}

function ConfigPicker({ slot, label, setup }: { slot: Slot; label: string; setup: Setup }): ReactNode {
  const chosen = setup[slot];
  const choose = (id: string | undefined): void => setParams({ [slot]: id, feed: undefined });
  return (
    <div className="replay-field">
      <span className="muted">{label}</span>
      <Picker label={label} value={chosen?.label ?? 'Nothing'}>
        {slot === 'against' && (
          <MenuItem isChosen={!chosen} onSelect={() => choose(undefined)}>
            Nothing
          </MenuItem>
        )}
        {setup.options.map(({ id, label: text }) => (
          <MenuItem key={id} isChosen={id === chosen?.id} onSelect={() => choose(id)}>
            {text}
          </MenuItem>
        ))}
        <MenuItem
          icon={FolderOpen}
          onSelect={() => askForFiles((files) => attempt(openConfigs(files, slot)), '.yaml,.yml,.json')}
        >
          Open a config or manifest…
        </MenuItem>
      </Picker>
    </div>
  );
}

interface SetupFormProps {
  setup: Setup;
  sessions: SessionView[];
  session: SessionView | undefined;
  /** Absent while there is nothing to run, or a replay is under way. */
  onRun: (() => void) | undefined;
}

function Input({ setup: { input, files, record }, sessions, session }: SetupFormProps): ReactNode {
  if (input === 'files') {
    return (
      <Button className="replay-picker" icon={FolderOpen} onClick={() => askForFiles(setFiles)}>
        <span className="truncate spacer">{importName(files.map(({ name }) => name)) || 'Choose files…'}</span>
      </Button>
    );
  }
  if (input === 'record') {
    return (
      <textarea
        className="mono"
        aria-label="Record"
        placeholder="OTLP JSON, one span or log record, or lines of a log"
        spellCheck={false}
        value={record}
        onChange={({ target }) => setRecord(target.value)}
      />
    );
  }
  return (
    <Picker label="Session to replay" value={session ? nameOf(session) : 'Choose a session'}>
      {liveFirst(sessions).map((each) => (
        <MenuItem
          key={each.id}
          icon={iconOf(each)}
          isChosen={each === session}
          onSelect={() => setParams({ session: each.isLive ? '' : each.id })}
        >
          {nameOf(each)}
        </MenuItem>
      ))}
    </Picker>
  );
}

export function SetupForm(props: SetupFormProps): ReactNode {
  const { setup, onRun } = props;
  return (
    <form
      className="replay-setup"
      aria-label="What to replay"
      onSubmit={(event) => {
        event.preventDefault();
        onRun?.();
      }}
    >
      <div className="replay-field">
        <div className="inline">
          <span className="muted spacer">Input</span>
          <Segmented label="Input" value={setup.input} options={INPUTS} onChange={(input) => setParams({ input })} />
        </div>
        <Input {...props} />
      </div>
      <ConfigPicker slot="config" label="Through" setup={setup} />
      <ConfigPicker slot="against" label="Compare with" setup={setup} />
      <footer>
        {setup.feed.length > 0 && (
          <p className="inline muted">
            <span className="truncate spacer">Also feeds {setup.feed.join(', ')}</span>
            <IconButton icon={X} label="Feed only the usual pipelines" onClick={() => setParams({ feed: undefined })} />
          </p>
        )}
        <Button type="submit" variant="primary" icon={Play} disabled={!onRun}>
          Replay
        </Button>
        <p className="faint">
          Nothing is sent, and the live pipeline is left alone. What comes out becomes a new session.
        </p>
      </footer>
    </form>
  );
}
