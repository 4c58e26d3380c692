import type { ReactNode } from 'react';
import { changeSettings, useSettings } from '../../state/settings';
import { Segmented } from '../../ui/controls/controls';
import { attempt } from '../../ui/overlays/Toast';
import { SettingsRow, SettingsSection } from './SettingsSection';
import { THEMES } from './themes';

export function AppearanceSection(): ReactNode {
  const theme = useSettings()?.theme;
  const control = theme && (
    <Segmented
      label="Theme"
      options={THEMES}
      value={theme}
      onChange={(chosen) => attempt(changeSettings({ theme: chosen }))}
    />
  );
  return (
    <SettingsSection title="Appearance">
      <SettingsRow label="Theme" control={control} />
    </SettingsSection>
  );
}
