/** Turns what the user or the system does into Electron's events, in the order that its docs give. */
import type * as E from 'electron';
import { appEvents, quit } from './app';
import { itemsOf, menus, sessionEvents } from './electron';
import type { Action } from './messages';
import { Emitter, misuse, newEvent, observe, strict } from './strict';
import { openWindows } from './windows';
import type { OpenWindow } from './windows';

const shownWindow = (): OpenWindow =>
  [...openWindows].find(({ isVisible }) => isVisible) ?? misuse('No window is open');

function click(template: E.MenuItemConstructorOptions[], label: string): void {
  const item = itemsOf(template).find((each) => each.label === label) ?? misuse(`There is no item ${label}`);
  if (item.role === 'quit') quit();
  else item.click?.(strict<E.MenuItem>('item', {}), undefined, {});
}

function download(url: string, saveAt: string): void {
  const events = new Emitter<E.DownloadItem, { done: [E.Event, 'completed' | 'cancelled' | 'interrupted'] }>({
    done: true,
  });
  const item = strict<E.DownloadItem>('item', {
    ...events.members(),
    getURL: () => url,
    getFilename: () => 'export.jsonl',
    getSavePath: () => saveAt,
    setSaveDialogOptions: () => undefined,
  });
  const event = newEvent();
  sessionEvents.emit('will-download', event, item, strict<E.WebContents>('page', {}));
  if (event.defaultPrevented) observe('download refused');
  else events.emit('done', newEvent(), 'completed');
}

export function perform(action: Action): void {
  switch (action.do) {
    case 'launch-again':
      return void appEvents.emit('second-instance', newEvent(), action.argv, action.folder, action.data);
    case 'activate':
      return void appEvents.emit('activate', newEvent(), openWindows.size > 0);
    case 'open-files':
      return action.paths.forEach((path) => appEvents.emit('open-file', newEvent(), path));
    case 'close-window':
      shownWindow().close();
      if (openWindows.size === 0 && !appEvents.emit('window-all-closed')) quit();
      return;
    case 'click':
      return click(menus[action.menu], action.label);
    case 'right-click': {
      const editFlags = strict<E.EditFlags>('editFlags', {
        canCut: true,
        canCopy: true,
        canPaste: true,
        canSelectAll: true,
      });
      const params = strict<E.ContextMenuParams>('params', { ...action.on, editFlags });
      return void shownWindow().pageEvents.emit('context-menu', newEvent(), params);
    }
    case 'download':
      return download(action.url, action.saveAt);
    case 'reveal':
      return shownWindow().bridge?.revealInFolder(action.path);
    case 'log-off':
      // No quit event comes, and the process ends as the last listener returns.
      for (const { events } of openWindows) events.emit('session-end', { ...newEvent(), reasons: ['logoff'] });
      process.exit(0);
  }
}
