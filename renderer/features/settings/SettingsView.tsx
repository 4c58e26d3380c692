import './settings.css';
import type { ReactNode } from 'react';
import { AppearanceSection } from './AppearanceSection';
import { SourceSection } from './SourceSection';
import { StorageSection } from './StorageSection';

export default function SettingsView(): ReactNode {
  return (
    <div className="pane-body">
      <div className="settings">
        <AppearanceSection />
        <SourceSection />
        <StorageSection />
      </div>
    </div>
  );
}
