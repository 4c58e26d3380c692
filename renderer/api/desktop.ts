import { useEffect, useEffectEvent } from 'react';
import type { DesktopBridge, MenuCommand } from '../../electron/desktop/contract';

declare global {
  interface Window {
    spanlight?: DesktopBridge;
  }
}

type CommandOf<Type> = Extract<MenuCommand, { type: Type }>;

/** Carries out a command of the native menu. Does nothing in a browser. */
export function useMenuCommand<Type extends MenuCommand['type']>(
  type: Type,
  run: (command: CommandOf<Type>) => void,
): void {
  const onCommand = useEffectEvent((command: MenuCommand) => {
    if (command.type === type) run(command as CommandOf<Type>);
  });
  useEffect(() => window.spanlight?.onMenuCommand((command) => onCommand(command)), []);
}
