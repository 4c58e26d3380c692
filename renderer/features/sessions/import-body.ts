import { isHiddenPath } from '../../../electron/formats/files/names';
import type { ImportProblem } from '../../../electron/formats/files/report';
import { messageOf } from '../../../electron/shared/errors';

/** A file, or a dropped folder. */
export type ImportSource = File | FileSystemEntry;

/** Must be called during the drop event, after which the browser hides the items. */
export function droppedSources(data: DataTransfer | null): ImportSource[] {
  return [...(data?.items ?? [])].flatMap<ImportSource>((item) => {
    const entry = item.webkitGetAsEntry();
    return (entry?.isDirectory ? entry : item.getAsFile()) ?? [];
  });
}

async function entriesIn(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const entries: FileSystemEntry[] = [];
  for (;;) {
    // Each call gives a hundred at most.
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (some.length === 0) return entries.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
    entries.push(...some.filter(({ name }) => !isHiddenPath(`${name}/`)));
  }
}

/** One request for all the files. One that the browser can't open would fail the request, so it is left out and named. */
export async function importBody(
  sources: ImportSource[],
): Promise<{ body: File | FormData; unopened: ImportProblem[] }> {
  const [first] = sources;
  if (sources.length === 1 && first instanceof File) return { body: first, unopened: [] };
  const body = new FormData();
  return { body, unopened: await addFiles(body, sources) };
}

/** Gives those that could not be opened. */
export async function addFiles(body: FormData, sources: ImportSource[]): Promise<ImportProblem[]> {
  const unopened: ImportProblem[] = [];
  async function add(source: ImportSource, path: string): Promise<void> {
    try {
      if (source instanceof File) {
        await source.slice(0, 1).arrayBuffer();
        body.append('file', source, path);
      } else if (source.isFile) {
        await add(await new Promise<File>((...settle) => (source as FileSystemFileEntry).file(...settle)), path);
      } else {
        for (const entry of await entriesIn(source as FileSystemDirectoryEntry))
          await add(entry, `${path}/${entry.name}`);
      }
    } catch (error) {
      unopened.push({ place: path, message: `Skipped. ${messageOf(error)}` });
    }
  }
  for (const source of sources) await add(source, source.name);
  return unopened;
}
