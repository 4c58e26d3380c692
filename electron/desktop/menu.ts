import type { ContextMenuParams, MenuItemConstructorOptions as Item } from 'electron';
import type { MenuCommand } from './contract';

/** The entries of the page's sidebar, in its order, with the view that each opens. */
const VIEWS = Object.entries({
  Traces: 'traces',
  Logs: 'logs',
  Metrics: 'metrics',
  Explore: 'explore',
  Services: 'services',
  Pipeline: 'pipeline',
  Problems: 'errors',
  Alerts: 'alerts',
  Sessions: 'sessions',
});
const SEPARATOR: Item = { type: 'separator' };

/** The items that the shell carries out itself. */
export interface Tools {
  installCommand: () => void;
  copyMcpConfig: () => void;
}

/** Electron has no right-click menu of its own. Empty where there is nothing to offer. */
export function contextMenuTemplate({
  isEditable,
  selectionText,
  editFlags,
}: Pick<ContextMenuParams, 'isEditable' | 'selectionText' | 'editFlags'>): Item[] {
  if (!isEditable) return selectionText === '' ? [] : [{ role: 'copy' }];
  return [
    { role: 'cut', enabled: editFlags.canCut },
    { role: 'copy', enabled: editFlags.canCopy },
    { role: 'paste', enabled: editFlags.canPaste },
    SEPARATOR,
    { role: 'selectAll', enabled: editFlags.canSelectAll },
  ];
}

export function menuTemplate(platform: NodeJS.Platform, send: (command: MenuCommand) => void, tools?: Tools): Item[] {
  const isMac = platform === 'darwin';
  const roles = (...names: Item['role'][]): Item[] => names.map((role) => ({ role }));
  const item = (label: string, key: string, command: MenuCommand): Item => ({
    label,
    accelerator: `CmdOrCtrl+${key}`,
    click: () => send(command),
  });
  const views = VIEWS.map(([label, view], index) => item(label, `${index + 1}`, { type: 'go-to-view', view }));
  const settings = [item('Settings…', ',', { type: 'go-to-view', view: 'settings' }), SEPARATOR];
  const appMenu: Item = {
    role: 'appMenu',
    submenu: [
      ...roles('about'),
      SEPARATOR,
      ...settings,
      ...roles('services'),
      SEPARATOR,
      ...roles('hide', 'hideOthers', 'unhide'),
      SEPARATOR,
      ...roles('quit'),
    ],
  };
  return [
    ...(isMac ? [appMenu] : []),
    {
      label: '&File',
      submenu: [
        item('Import…', 'O', { type: 'import' }),
        item('Export Session…', 'S', { type: 'export' }),
        SEPARATOR,
        ...(isMac ? roles('close') : [...settings, ...roles('close', 'quit')]),
      ],
    },
    {
      label: '&Edit',
      submenu: [
        ...roles('undo', 'redo', 'cut', 'copy', 'paste', 'selectAll'),
        SEPARATOR,
        item('Find', 'F', { type: 'find' }),
      ],
    },
    {
      label: '&View',
      submenu: [
        ...views,
        SEPARATOR,
        ...roles('resetZoom', 'zoomIn', 'zoomOut', 'togglefullscreen'),
        SEPARATOR,
        ...roles('reload', 'toggleDevTools'),
      ],
    },
    {
      label: '&Tools',
      submenu: [
        { label: "Install the 'spanlight' Command", click: tools?.installCommand },
        { label: 'Copy MCP Config', click: tools?.copyMcpConfig },
      ],
    },
    ...(isMac ? roles('windowMenu') : []),
    { role: 'help', submenu: [item('Keyboard Shortcuts', '/', { type: 'show-shortcuts' })] },
  ];
}
