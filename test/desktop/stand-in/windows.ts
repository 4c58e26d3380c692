/** Windows with no pixels. A page fetches its URL and runs the real preload script, but not the UI. */
import { existsSync, readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import type * as E from 'electron';
import type { DesktopBridge } from '../../../electron/desktop/contract';
import { Emitter, misuse, needReady, newEvent, observe, strict } from './strict';

type Listener<Event> = (event: Event, ...args: unknown[]) => void;
type WindowEvents = { close: [E.Event]; closed: []; 'session-end': [E.WindowSessionEndEvent] };
type PageEvents = {
  'will-frame-navigate': [E.Event<E.WebContentsWillFrameNavigateEventParams>];
  'context-menu': [E.Event, E.ContextMenuParams];
};

export const openWindows = new Set<OpenWindow>();
export const mainListeners = new Map<string, Listener<E.IpcMainEvent>>();

export function needFile(path: unknown): void {
  if (typeof path !== 'string' || !existsSync(path)) misuse(`There is no file ${String(path)}`);
}

export class OpenWindow {
  readonly events = new Emitter<E.BrowserWindow, WindowEvents>({ close: true, closed: true, 'session-end': true });
  readonly pageEvents = new Emitter<E.WebContents, PageEvents>({ 'will-frame-navigate': true, 'context-menu': true });
  bridge: DesktopBridge | undefined;
  isVisible: boolean;
  private isDestroyed = false;
  private loaded = Promise.resolve();
  private readonly pageListeners = new Map<string, Listener<E.IpcRendererEvent>>();

  constructor(private readonly options: E.BrowserWindowConstructorOptions) {
    needReady('A window');
    if (options.icon) needFile(options.icon);
    this.isVisible = options.show ?? true;
    openWindows.add(this);
  }

  close(): void {
    this.events.emit('close', newEvent());
    this.isDestroyed = true;
    openWindows.delete(this);
    this.events.emit('closed');
    if (this.isVisible) observe('window closed');
  }

  asBaseWindow(): E.BaseWindow {
    return strict<E.BaseWindow>('BaseWindow', this.events.members() as Partial<E.BaseWindow>, this.needAlive);
  }

  asBrowserWindow(): E.BrowserWindow {
    const { width = 800, height = 600 } = this.options;
    const page: Partial<E.WebContents> = {
      ...this.pageEvents.members(),
      setWindowOpenHandler: () => undefined,
      isDestroyed: () => this.isDestroyed,
      executeJavaScript: () => this.loaded,
      // As in Electron, what is sent before the page has loaded is lost.
      send: (channel, ...args: unknown[]) =>
        this.pageListeners.get(channel)?.(strict<E.IpcRendererEvent>('event', {}), ...structuredClone(args)),
    };
    const window: Partial<E.BrowserWindow> = {
      ...this.events.members(),
      webContents: strict('webContents', page, this.needAlive),
      loadURL: (url) => (this.loaded = this.load(url)),
      show: () => observe('window shown'),
      isMinimized: () => false,
      isMaximized: () => false,
      getNormalBounds: () => ({ x: 0, y: 0, width, height }),
    };
    return strict('BrowserWindow', window, this.needAlive);
  }

  private readonly needAlive = (member: string): void => {
    if (this.isDestroyed && member !== 'isDestroyed') misuse(`Object has been destroyed (${member})`);
  };

  private async load(url: string): Promise<void> {
    const html = await (await fetch(url)).text();
    const { preload, ...preferences } = this.options.webPreferences ?? {};
    if (preload) this.runPreload(preload, new URL(url).origin);
    observe('page loaded', { title: /<title>(.*)<\/title>/.exec(html)?.[1], preferences });
    // The UI starts to listen some time after the page has loaded.
    setTimeout(() => this.bridge?.onMenuCommand((command) => observe('page told', command)), 100);
  }

  private runPreload(path: string, origin: string): void {
    const sender = strict<E.IpcMainEvent>('event', { senderFrame: strict<E.WebFrameMain>('frame', { origin }) });
    const ipcRenderer: E.IpcRenderer = strict<E.IpcRenderer>('ipcRenderer', {
      on: (channel, listener) => (this.pageListeners.set(channel, listener), ipcRenderer),
      send: (channel, ...args: unknown[]) => mainListeners.get(channel)?.(sender, ...args),
    });
    const contextBridge = strict<E.ContextBridge>('contextBridge', {
      exposeInMainWorld: (_name, api: DesktopBridge) => void (this.bridge = api),
    });
    const require = (name: string): unknown =>
      name === 'electron' ? { ipcRenderer, contextBridge } : misuse(`A sandboxed preload script can't load ${name}`);
    runInNewContext(readFileSync(path, 'utf8'), { require, setTimeout });
  }
}
