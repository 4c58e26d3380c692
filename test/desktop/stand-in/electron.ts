/** What `import … from 'electron'` gives under the stand-in. Importing a name that is not here fails. */
import type * as E from 'electron';
import { Emitter, misuse, needReady, observe, strict } from './strict';
import { mainListeners, needFile, OpenWindow } from './windows';

export { app } from './app';

type Template = E.MenuItemConstructorOptions[];
type Constructor<Real extends abstract new (...args: never[]) => unknown> = (
  ...args: ConstructorParameters<Real>
) => InstanceType<Real>;

export const menus: Record<'application' | 'tray', Template> = { application: [], tray: [] };
export const sessionEvents = new Emitter<E.Session, { 'will-download': [E.Event, E.DownloadItem, E.WebContents] }>({
  'will-download': true,
});
const templates = new WeakMap<E.Menu, Template>();

export const itemsOf = (template: Template): Template =>
  template.flatMap((item) => [item, ...(Array.isArray(item.submenu) ? itemsOf(item.submenu) : [])]);
const templateOf = (menu: E.Menu | null): Template => (menu && templates.get(menu)) ?? misuse('That is not a menu');

export const BrowserWindow: Constructor<typeof E.BrowserWindow> = function (options = {}) {
  return new OpenWindow(options).asBrowserWindow();
};

export const BaseWindow: Constructor<typeof E.BaseWindow> = function (options = {}) {
  return new OpenWindow(options).asBaseWindow();
};

export const Menu = strict<typeof E.Menu>('Menu', {
  buildFromTemplate(given) {
    const template = given as Template;
    if (!itemsOf(template).every(({ label, role, type }) => label || role || type === 'separator')) {
      misuse('A menu item needs a label, a role or a type');
    }
    const popup = (): void =>
      observe(
        'menu popped up',
        template.flatMap(({ role }) => role ?? []),
      );
    const menu = strict<E.Menu>('menu', { popup });
    templates.set(menu, template);
    return menu;
  },
  setApplicationMenu: (menu) => void (menus.application = templateOf(menu)),
});

export const Tray: Constructor<typeof E.Tray> = function (image) {
  needReady('Tray');
  needFile(image);
  return strict<E.Tray>('tray', {
    ...new Emitter<E.Tray, { click: [E.KeyboardEvent, E.Rectangle, E.Point] }>({ click: true }).members(),
    setToolTip: () => undefined,
    setContextMenu: (menu) => void (menus.tray = templateOf(menu)),
  });
};

export const Notification: Constructor<typeof E.Notification> & Pick<typeof E.Notification, 'isSupported'> =
  Object.assign(
    function (options?: E.NotificationConstructorOptions) {
      needReady('Notification');
      type Events = { click: [E.Event]; failed: [E.Event, string] };
      const events = new Emitter<E.Notification, Events>({ click: true, failed: true });
      return strict<E.Notification>('notification', {
        ...events.members(),
        show: () => observe('notification', options),
      });
    },
    { isSupported: () => true },
  );

export const dialog = strict<E.Dialog>('dialog', {
  showErrorBox: (title, content) => observe('dialog', { message: title, detail: content }),
  showMessageBox(first: E.BaseWindow | E.MessageBoxOptions, second?: E.MessageBoxOptions) {
    needReady('showMessageBox');
    observe('dialog', second ?? first);
    return Promise.resolve({ response: 0, checkboxChecked: false });
  },
});

const defaultSession = strict<E.Session>('defaultSession', {
  ...sessionEvents.members(),
  setSpellCheckerLanguages: () => undefined,
  setSpellCheckerEnabled: () => undefined,
  setPermissionCheckHandler: () => undefined,
  setPermissionRequestHandler: () => undefined,
});
export const session = strict<typeof E.session>('session', { defaultSession }, needReady);

const display = strict<E.Display>('display', { workAreaSize: { width: 1280, height: 800 } });
export const screen = strict<E.Screen>('screen', { getPrimaryDisplay: () => display }, needReady);

export const ipcMain: E.IpcMain = strict<E.IpcMain>('ipcMain', {
  on: (channel, listener) => (mainListeners.set(channel, listener), ipcMain),
});
export const clipboard = strict<E.Clipboard>('clipboard', { writeText: async (text) => observe('copied', text) });
export const shell = strict<E.Shell>('shell', { showItemInFolder: (path) => observe('revealed', path) });
export const nativeTheme = strict<E.NativeTheme>('nativeTheme', { shouldUseDarkColors: false });
