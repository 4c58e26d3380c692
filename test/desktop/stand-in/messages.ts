/** What passes between a test and the stand-in, through files. */
import type { ContextMenuParams } from 'electron';

/** What the user or the system does. */
export type Action =
  | { do: 'launch-again'; argv: string[]; folder: string; data: unknown }
  | { do: 'close-window' | 'activate' | 'log-off' }
  | { do: 'click'; menu: 'application' | 'tray'; label: string }
  | { do: 'open-files'; paths: string[] }
  | { do: 'right-click'; on: Pick<ContextMenuParams, 'isEditable' | 'selectionText'> }
  | { do: 'download'; url: string; saveAt: string }
  | { do: 'reveal'; path: string };

/** What the user would see. A `misuse` is a call that Electron would refuse, or that the stand-in does not know. */
export interface Observation {
  saw: string;
  value?: unknown;
}
