import './settings.css';
import type { ReactNode } from 'react';
import { AppearanceSection } from './AppearanceSection';
import { ListeningSection } from './ListeningSection';
import { SourceSection } from './SourceSection';
import { StorageSection } from './StorageSection';

export default function SettingsView(): ReactNode {
  return (
    <div className="pane-body">
      <div className="settings">
        <ListeningSection />
        <AppearanceSection />
        <SourceSection />
        <StorageSection />
      </div>
    </div>
  );
}
