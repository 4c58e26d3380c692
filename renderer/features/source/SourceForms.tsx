import './source.css';
import { useMutation } from '@tanstack/react-query';
import { ArrowRight } from 'lucide-react';
import type { ReactNode, SubmitEvent } from 'react';
import { Button } from '../../ui/controls/controls';
import { addFolder, changePrefixes } from './source-settings';

interface AddFormProps {
  action: string;
  add: (field: (name: string) => string) => Promise<void>;
  children: ReactNode;
}

/** Keeps what was typed when the engine refuses it, and shows why. */
function AddForm({ action, add, children }: AddFormProps): ReactNode {
  const { mutate, error, isPending, reset } = useMutation({
    mutationFn: (form: HTMLFormElement) =>
      add((name) => (form.elements.namedItem(name) as HTMLInputElement).value.trim()),
    onSuccess: (_, form) => form.reset(),
  });
  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    if (!isPending) mutate(event.currentTarget);
  }
  return (
    <form className="source-form" onSubmit={submit} onChange={reset}>
      <div className="inline">
        {children}
        <Button type="submit">{action}</Button>
      </div>
      {error && (
        <div className="error-text" role="alert">
          {error.message}
        </div>
      )}
    </form>
  );
}

const PATH_INPUT = {
  className: 'text-input mono',
  required: true,
  pattern: '.*\\S.*',
  spellCheck: false,
  autoComplete: 'off',
};

export function FolderForm({ onAdded }: { onAdded?: () => void }): ReactNode {
  return (
    <AddForm action="Add folder" add={(field) => addFolder(field('path')).then(onAdded)}>
      <input {...PATH_INPUT} name="path" aria-label="Folder" placeholder="~/code/shop" />
    </AddForm>
  );
}

export function PrefixForm(): ReactNode {
  function add(field: (name: string) => string): Promise<void> {
    const prefix = { from: field('from'), to: field('to') };
    return changePrefixes((prefixes) => [...prefixes.filter(({ from }) => from !== prefix.from), prefix]);
  }
  return (
    <AddForm action="Add prefix" add={add}>
      <input {...PATH_INPUT} name="from" aria-label="Prefix in telemetry" placeholder="/app" />
      <ArrowRight className="faint" />
      <input {...PATH_INPUT} name="to" aria-label="Folder on this machine" placeholder="~/code/shop/api" />
    </AddForm>
  );
}
