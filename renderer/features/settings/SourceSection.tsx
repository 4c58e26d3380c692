import { ArrowRight, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Preferences } from '../../../electron/features/settings/contract';
import { EDITOR_NAMES } from '../../../electron/features/source/analysis/editors';
import { useApi } from '../../state/queries';
import { changeSettings, useSettings } from '../../state/settings';
import { IconButton, Segmented } from '../../ui/controls/controls';
import { attempt } from '../../ui/overlays/Toast';
import { changePrefixes, removeFolder } from '../source/source-settings';
import { FolderForm, PrefixForm } from '../source/SourceForms';
import { SettingsRow, SettingsSection } from './SettingsSection';

const EDITORS = Object.entries(EDITOR_NAMES).map(([value, label]) => ({
  value: value as Preferences['editor'],
  label,
}));

function Entry({
  name,
  remove,
  children,
}: {
  name: string;
  remove: () => Promise<void>;
  children: ReactNode;
}): ReactNode {
  return (
    <li className="inline">
      {children}
      <span className="spacer" />
      <IconButton icon={X} label={`Remove ${name}`} onClick={() => attempt(remove())} />
    </li>
  );
}

export function SourceSection(): ReactNode {
  const editor = useSettings()?.editor;
  const { data } = useApi('GET /api/source/settings', {
    ignoresSession: true,
    follows: 'everything',
    leastRestMs: 2000,
  });
  const choice = editor && (
    <Segmented
      label="Editor"
      options={EDITORS}
      value={editor}
      onChange={(chosen) => attempt(changeSettings({ editor: chosen }))}
    />
  );
  const foldersHint = (
    <>
      Source is read only from these. <code>spanlight exec</code> adds the folder that it runs in.
    </>
  );
  return (
    <SettingsSection title="Source code">
      <SettingsRow label="Editor" hint="Stack frames and code locations open in it." control={choice} />
      <SettingsRow label="Source folders" hint={foldersHint}>
        <ul className="settings-list">
          {data?.folders.map((folder) => (
            <Entry key={folder} name={folder} remove={() => removeFolder(folder)}>
              <code>{folder}</code>
            </Entry>
          ))}
        </ul>
        <FolderForm />
      </SettingsRow>
      <SettingsRow
        label="Path prefixes"
        hint="Say where a container’s paths are on this machine, if their files are not found without it."
      >
        <ul className="settings-list">
          {data?.prefixes.map(({ from, to }) => (
            <Entry
              key={from}
              name={`the prefix ${from}`}
              remove={() => changePrefixes((all) => all.filter((each) => each.from !== from))}
            >
              <code>{from}</code>
              <ArrowRight className="faint" />
              <code>{to}</code>
            </Entry>
          ))}
        </ul>
        <PrefixForm />
      </SettingsRow>
    </SettingsSection>
  );
}
