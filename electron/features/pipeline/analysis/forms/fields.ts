/** Fields that several forms have, and how their answers are read. */
import { literal, required, type FormField, type FormValues } from './form';

export const listenField = (initial: string): FormField => ({ name: 'endpoint', label: 'Listen on', initial });

export const listenAddress = ({ endpoint }: FormValues): string =>
  literal(required(endpoint?.trim(), 'Enter an address to listen on.'));

export const intervalOf = ({ interval }: FormValues): string =>
  literal(required(interval?.trim(), 'Enter an interval, such as 5s.'));

/** The choices of a field, from their labels by value. */
export const choices = (labels: Record<string, string>): FormField['options'] =>
  Object.entries(labels).map(([value, label]) => ({ value, label }));

export const wordsOf = (text = ''): string[] => text.split(/[\s,]+/).filter(Boolean);
