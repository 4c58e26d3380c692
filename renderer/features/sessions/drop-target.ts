import { useEffect } from 'react';
import type { ImportSource } from './import-body';

/** A view that has a use of its own for files dropped on the window. */
export interface DropTarget {
  title: string;
  text: string;
  take(configs: File[], telemetry: ImportSource[]): void;
}

let current: DropTarget | undefined;

export const currentDropTarget = (): DropTarget | undefined => current;

function claimDrops(target: DropTarget): () => void {
  current = target;
  return () => (current = undefined);
}

export const useDropTarget = (target: DropTarget): void => useEffect(() => claimDrops(target), [target]);
