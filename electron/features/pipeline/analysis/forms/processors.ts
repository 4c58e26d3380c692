import { SIGNALS, type Signal } from '../../../../otlp/model';
import { IncompleteForm, literal, ottlString, regexFor, required } from './form';
import type { ComponentForm, FormValues } from './form';
import { maskComponent } from './mask';

const NUMBER_OR_BOOLEAN = /^(?:true|false|-?(?:0|[1-9]\d{0,18})(?:\.\d{1,30})?)$/;

const attribute = (owner: string, key: string): string => `${owner}attributes[${ottlString(key)}]`;

/** A form has only text, so `500` finds the number as well as the string. */
function literalsFor(value: string): string[] {
  const isOutOfRange = /^-?\d+$/.test(value) && BigInt.asIntN(64, BigInt(value)) !== BigInt(value);
  return NUMBER_OR_BOOLEAN.test(value) && !isOutOfRange ? [ottlString(value), value] : [ottlString(value)];
}

function condition(path: string, { match, value }: FormValues, isAlwaysText = false): string {
  const text = required(value, 'Enter the value to look for.');
  if (match === 'contains') return `IsMatch(${path}, ${ottlString(regexFor(text))})`;
  if (match === 'regex') return `IsMatch(${path}, ${ottlString(text)})`;
  return (isAlwaysText ? [ottlString(text)] : literalsFor(text)).map((each) => `${path} == ${each}`).join(' or ');
}

function dropSection(signal: Signal, values: FormValues): object {
  const records = { traces: 'span', logs: 'log_record', metrics: 'datapoint' }[signal];
  if (values.field === 'service') {
    return { [records]: [condition(attribute('resource.', 'service.name'), values, true)] };
  }
  if (values.field === 'attribute') {
    const key = required(values.key, 'Enter the attribute’s key.');
    return { [records]: ['', 'resource.'].map((owner) => condition(attribute(owner, key), values)) };
  }
  const byName = signal === 'logs' ? condition('body', values) : condition('name', values, true);
  return { [signal === 'metrics' ? 'metric' : records]: [byName] };
}

export const dropForm: ComponentForm = {
  id: 'drop',
  title: 'Drop telemetry',
  description: 'Drops the spans, log records or metric points that match.',
  kind: 'processors',
  signals: SIGNALS,
  usualSignals: ['traces'],
  fields: [
    {
      name: 'field',
      label: 'Look at',
      options: [
        { value: 'name', label: 'Name or log body' },
        { value: 'attribute', label: 'Attribute' },
        { value: 'service', label: 'Service' },
      ],
    },
    { name: 'key', label: 'Key', placeholder: 'http.route', isShown: ({ field }) => field === 'attribute' },
    {
      name: 'match',
      label: 'Drop if it',
      options: [
        { value: 'equals', label: 'Equals' },
        { value: 'contains', label: 'Contains' },
        { value: 'regex', label: 'Matches a regex' },
      ],
    },
    { name: 'value', label: 'Value', placeholder: 'GET /health' },
  ],
  build: (values, signals) => ({
    type: 'filter',
    name: `drop ${(values.field === 'attribute' ? values.key : values.value) ?? ''}`,
    config: {
      error_mode: 'ignore',
      ...Object.fromEntries(signals.map((signal) => [signal, dropSection(signal, values)])),
    },
  }),
};

export const maskForm: ComponentForm = {
  id: 'mask',
  title: 'Mask a value',
  description:
    'Replaces a value, or a part of it, with **** before it is stored or sent on. The attributes of span links and of exemplars stay as they are.',
  kind: 'processors',
  signals: SIGNALS,
  usualSignals: ['traces', 'logs'],
  fields: [
    {
      name: 'key',
      label: 'Key',
      placeholder: 'user.email',
      hint: 'An attribute, not a key inside one. Without one: attributes, log bodies, span and span event names, and status messages.',
    },
    {
      name: 'pattern',
      label: 'Pattern',
      placeholder: '\\d{16}',
      hint: 'A regex. An array or map attribute is matched as JSON text, so ^ and $ miss its items. Without one: the whole value, in log body fields too.',
    },
  ],
  build: maskComponent,
};

export const sampleForm: ComponentForm = {
  id: 'sample',
  title: 'Sample',
  description: 'Keeps a share of the traces, each one whole. Logs go with their trace, and those without one are kept.',
  kind: 'processors',
  signals: ['traces', 'logs'],
  usualSignals: ['traces'],
  fields: [{ name: 'percent', label: 'Percent to keep', initial: '25' }],
  build({ percent = '' }, signals) {
    const share = /^\d*\.?\d+$/.test(percent.trim()) ? Number(percent) : NaN;
    if (!(share <= 100)) throw new IncompleteForm('Enter a number from 0 to 100.');
    const config = { sampling_percentage: share, ...(signals.includes('logs') && { fail_closed: false }) };
    return { type: 'probabilistic_sampler', name: `keep ${share}`, config };
  },
};

export const setAttributeForm: ComponentForm = {
  id: 'set',
  title: 'Set an attribute',
  description: 'Gives everything that passes an attribute with a fixed text.',
  kind: 'processors',
  signals: SIGNALS,
  fields: [
    {
      name: 'on',
      label: 'Set it on',
      options: [
        { value: 'record', label: 'Each item' },
        { value: 'resource', label: 'The resource' },
      ],
    },
    { name: 'key', label: 'Key', placeholder: 'team' },
    { name: 'value', label: 'Value', placeholder: 'payments' },
    {
      name: 'action',
      label: 'If it has one',
      options: [
        { value: 'upsert', label: 'Replace it' },
        { value: 'insert', label: 'Keep it' },
      ],
    },
  ],
  build({ on, key, value, action = 'upsert' }) {
    const actions = [
      { action, key: literal(required(key, 'Enter a key.')), value: literal(required(value, 'Enter a value.')) },
    ];
    const name = `set ${key ?? ''}`;
    return on === 'resource'
      ? { type: 'resource', name, config: { attributes: actions } }
      : { type: 'attributes', name, config: { actions } };
  },
};
