import type { ReactNode } from 'react';
import { createStore, useStore } from 'zustand';

const toast = createStore(() => ({ message: '', isError: false }));
let hiding: ReturnType<typeof setTimeout> | undefined;

function show(message: string, isError: boolean): void {
  toast.setState({ message, isError });
  clearTimeout(hiding);
  hiding = setTimeout(() => toast.setState({ message: '' }), isError ? 8000 : 1500);
}

/** Lets an action run, and tells the user if it fails. */
export function attempt(action: Promise<unknown>, successMessage?: string): void {
  action.then(
    () => successMessage && show(successMessage, false),
    (error: unknown) => show(error instanceof Error ? error.message : String(error), true),
  );
}

export const copyText = (text: string): void => attempt(navigator.clipboard.writeText(text), 'Copied');

export function Toast(): ReactNode {
  const { message, isError } = useStore(toast);
  return (
    <div aria-live="polite">{message && <div className={isError ? 'toast error-text' : 'toast'}>{message}</div>}</div>
  );
}
