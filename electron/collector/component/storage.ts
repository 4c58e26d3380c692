import type { ComponentContext, Extension } from './contract';

/** Bytes by key, kept across restarts. A key is short: a name, not a path. */
export interface Storage {
  get(key: string): Promise<Uint8Array | undefined>;
  /** Once this resolves the value outlives the process. A crash leaves the old value or the new, never a part. */
  set(key: string, value: Uint8Array): Promise<void>;
  delete(key: string): Promise<void>;
  keys(): Promise<string[]>;
}

export interface StorageExtension extends Extension {
  openStorage(name: string): Promise<Storage>;
}

/** A component's own storage in the extension that its config names. Call it from `start`. */
export function openStorage(context: ComponentContext, extensionId: string, purpose: string): Promise<Storage> {
  const extension = context.extension(extensionId);
  if (!('openStorage' in extension)) throw new Error(`the extension "${extensionId}" offers no storage`);
  return (extension as StorageExtension).openStorage(`${context.id}/${purpose}`);
}
