/** The forms in which a user describes the pod or the machine that a rehearsal simulates. */
import type { Description } from '../contract';
import type { FormField, FormValues } from './forms/form';

export interface DescriptionField extends FormField {
  /** It holds pairs, written as `a=1, b=2`. */
  isMap?: true;
}

const KINDS = ['Deployment', 'StatefulSet', 'DaemonSet', 'Job', 'CronJob'].map((label) => ({
  value: label.toLowerCase(),
  label,
}));

export const DESCRIPTION_FIELDS: Record<'pod' | 'machine', DescriptionField[]> = {
  pod: [
    { name: 'namespace', label: 'Namespace', placeholder: 'default' },
    { name: 'node', label: 'Node', placeholder: 'node-1' },
    { name: 'kind', label: 'Kind', options: KINDS },
    {
      name: 'workload',
      label: 'Workload',
      placeholder: '{service}',
      hint: 'In any field, {service} stands for the name of each service.',
    },
    { name: 'image', label: 'Image', placeholder: 'registry.example.com/{service}:1.0.0' },
    { name: 'labels', label: 'Labels', isMap: true, placeholder: 'team=payments, tier=web' },
    { name: 'annotations', label: 'Annotations', isMap: true, placeholder: 'key=value' },
    { name: 'namespace_labels', label: 'Namespace labels', isMap: true, placeholder: 'key=value' },
    { name: 'node_labels', label: 'Node labels', isMap: true, placeholder: 'key=value' },
  ],
  machine: [
    {
      name: 'attributes',
      label: 'Attributes',
      isMap: true,
      placeholder: 'cloud.region=eu-west-1, host.type=c7g.large',
      hint: 'They replace the made-up values. cloud.provider and cloud.platform say where the machine is.',
    },
    {
      name: 'tags',
      label: 'Tags',
      isMap: true,
      placeholder: 'team=payments',
      hint: 'A detector adds those that its tags or labels setting asks for.',
    },
  ],
};

function textOf(value: Description[string] | undefined): string | undefined {
  if (typeof value !== 'object') return value;
  return Object.entries(value)
    .map((pair) => pair.join('='))
    .join(', ');
}

export function valuesOf(fields: DescriptionField[], description: Description): FormValues {
  return Object.fromEntries(
    fields.map(({ name, options }) => [name, textOf(description[name]) ?? options?.[0]?.value]),
  );
}

/** A comma ends a value only where another key follows. */
function pairsIn(text: string, label: string): Record<string, string> {
  const pairs = text
    .replace(/,$/, '')
    .split(/,\s*(?=[\w./:-]+\s*=)/)
    .map((pair) => {
      const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
      if (key === undefined) throw new Error(`${label}: "${pair}" is not key=value.`);
      return [key.trim(), value.trim()] as const;
    });
  return Object.fromEntries(pairs);
}

/** Keeps what the form does not show, or the user left as it was. Throws an Error that is fit to show. */
export function descriptionFrom(fields: DescriptionField[], values: FormValues, earlier: Description): Description {
  const description = new Map(Object.entries(earlier));
  const before = valuesOf(fields, earlier);
  for (const { name, label, isMap } of fields.filter(({ name }) => values[name] !== before[name])) {
    const text = values[name]?.trim();
    if (text) description.set(name, isMap ? pairsIn(text, label) : text);
    else description.delete(name);
  }
  return Object.fromEntries(description);
}
