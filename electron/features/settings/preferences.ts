import type { Settings } from '../../store/settings/settings';
import type { Preferences } from './contract';

export function preferencesOf({ data: { theme = 'system', editor = 'vscode' } }: Settings): Preferences {
  return { theme, editor };
}
