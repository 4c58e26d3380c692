import { useEffect } from 'react';
import type { Preferences, SettingsResponse } from '../../electron/features/settings/contract';
import { call } from '../api/client';
import { showTheme } from '../ui/theme/scheme';
import { refreshRoute, useApi } from './queries';

export function useSettings(): SettingsResponse | undefined {
  return useApi('GET /api/settings', { ignoresSession: true }).data;
}

export async function changeSettings(changes: Partial<Preferences>): Promise<void> {
  await call('PATCH /api/settings', { body: changes });
  await refreshRoute('GET /api/settings');
}

/** The engine keeps the theme, since what a browser stores is lost when the port changes. */
export function useStoredTheme(): void {
  const theme = useSettings()?.theme;
  useEffect(() => {
    if (theme) showTheme(theme);
  }, [theme]);
}
