import type { ImportResponse } from '../features/transfers/contract';

/** What the user picked in the native menu, for the page to carry out, or what the shell did, for the page to show. */
export type MenuCommand =
  /** `view` is the first segment of a view's path, such as `traces`. */
  | { type: 'go-to-view'; view: string }
  | { type: 'find' }
  /** Start a download of `/api/export`: the shell asks where to save it. */
  | { type: 'export' }
  /** Click a file input, which opens the native dialog. Arrives as a user gesture, so the click is allowed. */
  | { type: 'import' }
  | { type: 'show-shortcuts' }
  /** The shell imports the files that the app is opened with. `id` is the transfer's. */
  | { type: 'import-began'; id: string; subject: string }
  | { type: 'import-ended'; id: string; imported?: ImportResponse; error?: string }
  /** An export has been written there. */
  | { type: 'saved'; path: string };

/** `window.spanlight` in the desktop window. A browser has none, so the page must work without it. */
export interface DesktopBridge {
  /** Returns the function that stops listening. */
  onMenuCommand(listener: (command: MenuCommand) => void): () => void;
  /** Shows a file in the system's file manager. It opens and runs nothing. */
  revealInFolder(absolutePath: string): void;
}
