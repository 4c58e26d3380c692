import type { MenuItemConstructorOptions as Item } from 'electron';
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

export function menuTemplate(platform: NodeJS.Platform, send: (command: MenuCommand) => void): Item[] {
  const isMac = platform === 'darwin';
  const roles = (...names: Item['role'][]): Item[] => names.map((role) => ({ role }));
  const item = (label: string, key: string, command: MenuCommand): Item => ({
    label,
    accelerator: `CmdOrCtrl+${key}`,
    click: () => send(command),
  });
  const views = VIEWS.map(([label, view], index) => item(label, `${index + 1}`, { type: 'go-to-view', view }));
  return [
    ...(isMac ? roles('appMenu') : []),
    {
      label: '&File',
      submenu: [
        item('Export Session…', 'S', { type: 'export' }),
        SEPARATOR,
        ...(isMac ? roles('close') : roles('close', 'quit')),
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
    ...(isMac ? roles('windowMenu') : []),
    { role: 'help', submenu: [item('Keyboard Shortcuts', '/', { type: 'show-shortcuts' })] },
  ];
}
