import { BrowserWindow, Menu, nativeTheme, Notification, screen, shell } from 'electron';
import type { WebContents } from 'electron';
import type { EngineInfo } from '../engine/host';
import { appPath } from '../shared/paths';
import type { FiringAlert } from '../features/alerts/contract';
import { MENU_CHANNEL } from './channels';
import type { MenuCommand } from './contract';
import { contextMenuTemplate } from './menu';
import { destinationOf } from './policy';
import { recallSize, rememberSize, SMALLEST } from './window-size';

function keepInApp(page: WebContents, appOrigin: string): void {
  page.on('will-frame-navigate', (event) => {
    const destination = destinationOf(event.url, appOrigin);
    if (destination !== 'app') event.preventDefault();
    if (destination === 'editor') shell.openExternal(event.url).catch(console.error);
  });
  page.setWindowOpenHandler(({ url }) => {
    const destination = destinationOf(url, appOrigin);
    if (destination === 'app') page.loadURL(url).catch(console.error);
    if (destination === 'system-browser' || destination === 'editor') shell.openExternal(url).catch(console.error);
    return { action: 'deny' };
  });
}

/** The app's one window. Closing it frees its memory, and showing it again makes a new one. */
export class MainWindow {
  private window: BrowserWindow | undefined;
  /** Held, since a notification that has been collected no longer hears its click. */
  private readonly notifications = new Map<string, Notification>();

  constructor(
    private readonly engine: EngineInfo,
    private readonly dataDir: string,
  ) {}

  show(): BrowserWindow {
    this.window ??= this.create();
    if (this.window.isMinimized()) this.window.restore();
    this.window.show();
    return this.window;
  }

  send(command: MenuCommand): void {
    this.show();
    this.tell(command);
  }

  /** As `send`, but a closed window stays closed. */
  tell(command: MenuCommand): void {
    const page = this.window?.webContents;
    // The empty script waits for the page to load, and counts as the user gesture that a file dialog needs.
    page
      ?.executeJavaScript('void 0', true)
      .then(() => page.isDestroyed() || page.send(MENU_CHANNEL, command))
      .catch(console.error);
  }

  /** An open page shows the notification itself. */
  notifyIfClosed({ id, title, body }: FiringAlert): void {
    if (this.window || !Notification.isSupported()) return;
    const notification = new Notification({ title, body });
    this.notifications.set(id, notification);
    notification.on('failed', (_event, error) => console.error(`The alert's notification was not shown: ${error}`));
    notification.on('click', () => this.send({ type: 'go-to-view', view: 'alerts' })).show();
  }

  private create(): BrowserWindow {
    const { isMaximized, ...size } = recallSize(this.dataDir, screen.getPrimaryDisplay().workAreaSize);
    const window = new BrowserWindow({
      ...size,
      minWidth: SMALLEST.width,
      minHeight: SMALLEST.height,
      title: 'Spanlight',
      icon: appPath('resources/icons/app.png'),
      backgroundColor: nativeTheme.shouldUseDarkColors ? '#141418' : '#ffffff',
      webPreferences: {
        preload: appPath('dist/electron/preload.cjs'),
        sandbox: true,
        contextIsolation: true,
        nodeIntegration: false,
        spellcheck: false,
      },
    });
    if (isMaximized) window.maximize();
    keepInApp(window.webContents, this.engine.origin);
    window.webContents.on('context-menu', (_event, clicked) => {
      const items = contextMenuTemplate(clicked);
      if (items.length > 0) Menu.buildFromTemplate(items).popup({ window });
    });
    window.on('close', () => {
      const { width, height } = window.getNormalBounds();
      rememberSize(this.dataDir, { width, height, isMaximized: window.isMaximized() });
    });
    window.on('closed', () => (this.window = undefined));
    window.loadURL(this.engine.uiUrl).catch(console.error);
    return window;
  }
}
