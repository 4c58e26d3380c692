import { z } from 'zod';
import { editor, theme } from '../../store/settings/schemas/preferences';
import type { Routes } from '../common/route';

const Preferences = z.object({ theme, editor: editor.describe('The scheme of the URLs that open a file') });
export type Preferences = z.infer<typeof Preferences>;

const SettingsResponse = Preferences.extend({ dataDir: z.string() }).meta({ id: 'Settings' });
export type SettingsResponse = z.infer<typeof SettingsResponse>;

export const SETTINGS_ROUTES = {
  'GET /api/settings': { summary: 'Read the theme, the editor and the data folder', response: SettingsResponse },
  'PATCH /api/settings': {
    summary: 'Set the theme or the editor',
    body: Preferences.partial().strict(),
    response: SettingsResponse,
  },
} satisfies Routes;
