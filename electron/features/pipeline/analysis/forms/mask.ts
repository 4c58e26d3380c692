/**
 * Only `redaction` reaches into nested log bodies, but it has no pattern for a single key and leaves names and status
 * messages alone. `transform` does those. Neither can edit a span's links.
 */
import type { Signal } from '../../../../otlp/model';
import { literal, ottlString, regexFor, required } from './form';
import type { FormValues, NewComponent } from './form';

const WITH_ATTRIBUTES: Record<Signal, [section: string, contexts: string[]]> = {
  traces: ['trace_statements', ['resource', 'scope', 'span', 'spanevent']],
  logs: ['log_statements', ['resource', 'scope', 'log']],
  metrics: ['metric_statements', ['resource', 'scope', 'datapoint']],
};

const replace = (path: string, pattern: string): string => `replace_pattern(${path}, ${ottlString(pattern)}, "****")`;

function redaction(name: string, settings: object): NewComponent {
  return { type: 'redaction', name, config: { allow_all_keys: true, ...settings } };
}

function transform(name: string, sections: object): NewComponent {
  return { type: 'transform', name, config: { error_mode: 'ignore', ...sections } };
}

function maskPartOf(key: string, pattern: string, signals: Signal[]): NewComponent {
  const groupFor = (context: string): object => {
    const path = `${context}.attributes[${ottlString(key)}]`;
    // replace_pattern passes over all but text.
    const toText = `set(${path}, String(${path})) where not IsString(${path}) and IsMatch(${path}, ${ottlString(pattern)})`;
    return { context, statements: [toText, replace(path, pattern)] };
  };
  const sections = signals
    .map((signal) => WITH_ATTRIBUTES[signal])
    .map(([section, contexts]): [string, object] => [section, contexts.map(groupFor)]);
  return transform(`mask ${key}`, Object.fromEntries(sections));
}

function maskEverywhere(pattern: string): NewComponent {
  const trace_statements = [
    { context: 'span', statements: [replace('span.name', pattern), replace('span.status.message', pattern)] },
    { context: 'spanevent', statements: [replace('spanevent.name', pattern)] },
  ];
  return {
    ...redaction('mask pattern', { redact_all_types: true, blocked_values: [literal(pattern)] }),
    companion: { ...transform('mask pattern', { trace_statements }), signal: 'traces' },
  };
}

export function maskComponent({ key, pattern }: FormValues, signals: Signal[]): NewComponent {
  if (!key) return maskEverywhere(required(pattern, 'Enter a key, a pattern or both.'));
  if (pattern) return maskPartOf(key, pattern, signals);
  return redaction(`mask ${key}`, { blocked_key_patterns: [literal(`^${regexFor(key)}$`)] });
}
