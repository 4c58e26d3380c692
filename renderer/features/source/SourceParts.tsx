import './source.css';
import { useState, type ReactNode } from 'react';
import type { Lookup, SourceFile } from '../../../electron/features/source/contract';
import { Dialog } from '../../ui/overlays/Dialog';
import { FolderForm } from './SourceForms';

/** A link to the editor where the file was found, and else plain text that says why not. */
export function SourceLink({ location, lookup }: { location: string; lookup: Lookup | undefined }): ReactNode {
  if (!lookup?.file) {
    return (
      <span className="source-place" title={lookup?.problem}>
        {location}
      </span>
    );
  }
  const { path, line, editorUrl } = lookup.file;
  return (
    <a className="source-place" href={editorUrl} title={`Open ${path} in your editor`}>
      {location || [path.split(/[\\/]/).at(-1), line].filter(Boolean).join(':')}
    </a>
  );
}

export function Excerpt({ file }: { file: SourceFile | undefined }): ReactNode {
  if (!file?.excerpt) return null;
  const { firstLine, lines } = file.excerpt;
  return (
    <div className="source-excerpt mono">
      {lines.map((text, index) => (
        <div key={index} aria-current={firstLine + index === file.line ? 'location' : undefined}>
          <span>{firstLine + index}</span>
          <span>{text}</span>
        </div>
      ))}
    </div>
  );
}

/** Says why code can't be opened, and offers to choose its folder. */
export function NoSource({ problem, error }: { problem: string | undefined; error: Error | null }): ReactNode {
  const [isChoosing, setChoosing] = useState(false);
  const close = (): void => setChoosing(false);
  if (error) return <p className="source-note faint">The source could not be looked up. {error.message}</p>;
  if (!problem) return null;
  return (
    <p className="source-note faint">
      This code can’t be opened. {problem}{' '}
      <button type="button" className="link" onClick={() => setChoosing(true)}>
        Choose its folder…
      </button>
      {isChoosing && (
        <Dialog title="Choose the project’s folder" onClose={close}>
          <p className="muted">
            Spanlight reads source files in it to show them beside stack traces. Settings lists these folders, and can
            map a container’s paths to them.
          </p>
          <FolderForm onAdded={close} />
        </Dialog>
      )}
    </p>
  );
}
