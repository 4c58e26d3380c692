import { Copy, FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { returnTo } from '../../state/location';
import { useSessions } from '../../state/sessions';
import { useSettings } from '../../state/settings';
import { Button } from '../../ui/controls/controls';
import { copyText } from '../../ui/overlays/Toast';
import { diskUse, SIZE_CAP_RULE, SizeCap } from '../sessions/SizeCap';
import { SettingsRow, SettingsSection } from './SettingsSection';

function FolderButton({ path }: { path: string }): ReactNode {
  const desktop = window.spanlight;
  return desktop ? (
    <Button icon={FolderOpen} onClick={() => desktop.revealInFolder(path)}>
      Show
    </Button>
  ) : (
    <Button icon={Copy} onClick={() => copyText(path)}>
      Copy path
    </Button>
  );
}

export function StorageSection(): ReactNode {
  const dataDir = useSettings()?.dataDir;
  const sessions = useSessions('everything').data?.sessions;
  return (
    <SettingsSection title="Storage">
      <SettingsRow
        label="Data folder"
        hint={<code>{dataDir}</code>}
        control={dataDir && <FolderButton path={dataDir} />}
      />
      <SettingsRow
        label="Size"
        hint={sessions && diskUse(sessions)}
        control={<Button onClick={() => returnTo('sessions')}>Manage sessions</Button>}
      />
      <SettingsRow label="Size cap" hint={SIZE_CAP_RULE} control={<SizeCap />} />
    </SettingsSection>
  );
}
