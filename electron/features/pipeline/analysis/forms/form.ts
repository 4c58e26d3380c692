import type { Signal } from '../../../../otlp/model';

export type FormValues = Readonly<Record<string, string | undefined>>;

export interface FormField {
  name: string;
  label: string;
  /** Makes it a choice, which starts on the first. */
  options?: readonly { value: string; label: string }[];
  placeholder?: string;
  initial?: string;
  hint?: string;
  /** What is typed is not shown. */
  isSecret?: boolean;
  isMultiline?: boolean;
  isShown?: (values: FormValues) => boolean;
}

export interface NewComponent {
  type: string;
  /** Becomes the part of its id after the slash. */
  name: string;
  /** `${...}` in it is a reference, so text that must stay text goes through `literal`. */
  config: object;
  /** A second component, for what the first cannot do to one signal. */
  companion?: NewComponent & { signal: Signal };
}

/** A few questions whose answers make one component. */
export interface ComponentForm {
  id: string;
  title: string;
  description: string;
  kind: 'receivers' | 'processors' | 'exporters' | 'extensions';
  /** None for an extension, which is in no pipeline. */
  signals: readonly Signal[];
  /** The signals whose pipelines are ticked at first. The default is all that it supports. */
  usualSignals?: readonly Signal[];
  fields: readonly FormField[];
  /** `signals` are those of the chosen pipelines. Throws IncompleteForm. */
  build(values: FormValues, signals: Signal[]): NewComponent;
}

/** Its message says what to fill in. */
export class IncompleteForm extends Error {}

export function required(value: string | undefined, request: string): string {
  if (!value) throw new IncompleteForm(request);
  return value;
}

/** Text that the config loader hands on as it is. */
export const literal = (text: string): string => text.replaceAll('$', () => '$$');

/** An OTTL string, fit for a config. */
export function ottlString(text: string): string {
  const hex = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return literal(`"${text.replace(/["\\]/g, '\\$&').replace(/[\p{Cc}\u2028\u2029]/gu, hex)}"`);
}

/** An RE2 pattern that matches this very text. */
export const regexFor = (text: string): string => text.replace(/[\\.+*?()|[\]{}^$]/g, '\\$&');
