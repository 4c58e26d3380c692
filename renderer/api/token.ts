/**
 * The API's token is kept in local storage, which belongs to one origin, port included. A cookie would also go to every
 * other server on this machine.
 */
const STORAGE_KEY = 'spanlight.token';

/** For a browser that refuses storage. */
let unstored: string | undefined;

/** Moves the token from the address bar to storage. */
export function takeTokenFromUrl(): void {
  const url = new URL(location.href);
  const token = url.searchParams.get('token');
  if (token === null) return;
  try {
    localStorage.setItem(STORAGE_KEY, token);
  } catch {
    unstored = token;
  }
  url.searchParams.delete('token');
  history.replaceState(null, '', url);
}

/** Read at each use, so that signing in from one tab signs in the others. */
export function currentToken(): string {
  try {
    return unstored ?? localStorage.getItem(STORAGE_KEY) ?? '';
  } catch {
    return '';
  }
}

export const authorization = (token: string): Record<string, string> => ({
  authorization: `Bearer ${encodeURIComponent(token)}`,
});
