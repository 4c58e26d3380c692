/** What the page may do. It shows other programs' data, so it is trusted with little. */
import { isAbsolute } from 'node:path';
import { isEditorUrl } from '../features/source/analysis/editors';

export type Destination = 'app' | 'system-browser' | 'editor' | 'nowhere';

export function destinationOf(address: string, appOrigin: string): Destination {
  if (!URL.canParse(address)) return 'nowhere';
  if (isEditorUrl(address)) return 'editor';
  const { origin, protocol } = new URL(address);
  if (origin === appOrigin) return 'app';
  return protocol === 'http:' || protocol === 'https:' ? 'system-browser' : 'nowhere';
}

export function isPermitted(permission: string, requester: string, appOrigin: string): boolean {
  return (
    ['clipboard-sanitized-write', 'notifications'].includes(permission) && destinationOf(requester, appOrigin) === 'app'
  );
}

/** Network paths are refused: on Windows, merely looking at one signs in to its server. */
export function isRevealable(path: unknown): path is string {
  return typeof path === 'string' && isAbsolute(path) && !/^[\\/]{2}/.test(path);
}
