import './transfers.css';
import { Upload } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { useMenuCommand } from '../../api/desktop';
import { EmptyState } from '../../ui/layout/states';
import { attempt } from '../../ui/overlays/Toast';
import { isConfigFile, openConfigFiles } from '../pipeline/editor/config-file';
import { ConfigChoiceDialog } from '../pipeline/editor/ConfigChoice';
import { currentDropTarget } from './drop-target';
import { droppedSources, type ImportSource } from './import-body';
import { endFollowedImport, followImport, importFiles, showSaved } from './transfers';
import { TransferTray } from './TransferTray';

const IMPORT_HINT = {
  title: 'Drop to import',
  text: 'OTLP, Jaeger, Zipkin and more. Files, folders and zips dropped together become one new session. A Collector config or manifest opens to rehearse.',
};

/** Opens the system's file dialog. */
export function askForFiles(take: (files: File[]) => void, accept = ''): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true, accept });
  input.onchange = () => take([...(input.files ?? [])]);
  input.click();
}

export const chooseFiles = (): void => askForFiles(importFiles);

const holdsFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes('Files') ?? false;

async function takeDropped(sources: ImportSource[]): Promise<void> {
  const configs: File[] = [];
  const telemetry: ImportSource[] = [];
  for (const source of sources) {
    if (source instanceof File && (await isConfigFile(source))) configs.push(source);
    else telemetry.push(source);
  }
  const target = currentDropTarget();
  if (target) return target.take(configs, telemetry);
  importFiles(telemetry);
  await openConfigFiles(configs);
}

/** Takes files that are dropped anywhere on the window, and shows how imports and exports are getting on. */
export function ImportZone(): ReactNode {
  const [isOver, setOver] = useState(false);
  useMenuCommand('import', chooseFiles);
  useMenuCommand('import-began', followImport);
  useMenuCommand('import-ended', endFollowedImport);
  useMenuCommand('saved', showSaved);
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: 'dragenter' | 'dragover' | 'dragleave' | 'drop', handle: (event: DragEvent) => void): void => {
      const listener = (event: DragEvent): void => {
        if (!holdsFiles(event)) return;
        event.preventDefault();
        handle(event);
      };
      // Ahead of the config editor, which would paste the file.
      addEventListener(type, listener, { capture: true, signal: listening.signal });
    };
    // Each element on the way is entered before the last one is left.
    let depth = 0;
    on('dragenter', () => setOver(++depth > 0));
    on('dragleave', () => setOver((depth = Math.max(0, depth - 1)) > 0));
    on('dragover', () => setOver(true));
    on('drop', (event) => {
      depth = 0;
      setOver(false);
      attempt(takeDropped(droppedSources(event.dataTransfer)));
    });
    return () => listening.abort();
  }, []);
  const hint = currentDropTarget() ?? IMPORT_HINT;
  return (
    <>
      {isOver && (
        <div className="drop-zone">
          <EmptyState icon={Upload} title={hint.title}>
            {hint.text}
          </EmptyState>
        </div>
      )}
      <TransferTray />
      <ConfigChoiceDialog />
    </>
  );
}
