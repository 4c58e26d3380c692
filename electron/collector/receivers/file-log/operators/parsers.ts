/** The operators that read a field, and fill others from it. */
import { z } from 'zod';
import { parseJsonLine } from '../../../../formats/log-lines/json';
import { SEVERITY_PRESETS, severityReader } from '../../../../formats/log-lines/severities';
import { deepCopy } from '../../../../otlp/clone';
import { DecodeError } from '../../../../otlp/errors';
import { padId } from '../../../../otlp/ids';
import type { Value } from '../../../../otlp/model';
import { SEVERITY_NAMES } from '../../../../otlp/severity';
import { isValueMap, valueText } from '../../../../otlp/values';
import { compiled, namedCaptures, regex } from '../../../component/matching/regex';
import { noEffect } from '../../../component/schema/schemas';
import { field, Field, type Entry, type Step } from './fields';
import { timeParser, timeSettings } from './times';

const spelling = z.union([z.string(), z.int(), z.strictObject({ min: z.int(), max: z.int() })]);

export const severitySettings = z.strictObject({
  parse_from: field,
  preset: z.enum(SEVERITY_PRESETS).default('default'),
  mapping: z.record(z.string(), z.union([z.array(spelling), spelling])).default({}),
  overwrite_text: z.boolean().default(false),
});

function severityNamed(name: string): number {
  const number = SEVERITY_NAMES.indexOf(name.toUpperCase());
  if (number < 1) throw new Error(`"${name}" in mapping is not a severity such as info, warn or error2`);
  return number;
}

export function severityParser({
  parse_from,
  preset,
  mapping,
  overwrite_text,
}: z.output<typeof severitySettings>): Step {
  const read = severityReader(
    preset,
    Object.entries(mapping).map(([name, spellings]) => [severityNamed(name), [spellings].flat()]),
  );
  return (entry) => {
    const text = valueText(parse_from.need(entry));
    const number = (entry.log.severityNumber = read(text));
    entry.log.severityText = (overwrite_text && number > 0 && SEVERITY_NAMES[number]) || text;
  };
}

const source = z.strictObject({ parse_from: field.optional() }).optional();

export const traceSettings = z.strictObject({ trace_id: source, span_id: source, trace_flags: source });

export function traceParser(settings: z.output<typeof traceSettings>): Step {
  const reader = (name: keyof typeof settings, digits: number): ((entry: Entry) => string) => {
    const from = settings[name]?.parse_from ?? new Field(`body.${name}`);
    return (entry) => {
      const text = valueText(from.get(entry) ?? null).toLowerCase();
      if (text.length > digits || /[^\da-f]/.test(text))
        throw new DecodeError(`${from.text} is not ${digits} hex digits`);
      return text && padId(text, digits / 2);
    };
  };
  const [traceId, spanId, flags] = [reader('trace_id', 32), reader('span_id', 16), reader('trace_flags', 2)];
  return (entry) => {
    entry.log.traceId = traceId(entry) || entry.log.traceId;
    entry.log.spanId = spanId(entry) || entry.log.spanId;
    entry.log.flags = parseInt(flags(entry), 16) || entry.log.flags;
  };
}

export const scopeNameSettings = z.strictObject({ parse_from: field });

export function scopeNameParser({ parse_from }: z.output<typeof scopeNameSettings>): Step {
  return (entry) => void (entry.scopeName = parse_from.needText(entry));
}

export const textSettings = z.strictObject({
  parse_from: field.prefault('body'),
  parse_to: field.prefault('attributes'),
  body: field.optional(),
  timestamp: timeSettings.transform(compiled(timeParser)).optional(),
  severity: severitySettings.transform(compiled(severityParser)).optional(),
  trace: traceSettings.transform(traceParser).optional(),
  scope_name: scopeNameSettings.transform(scopeNameParser).optional(),
});

export function textParser(
  settings: z.output<typeof textSettings>,
  parse: (text: string, entry: Entry) => Value,
): Step {
  const { parse_from, parse_to, body, timestamp, severity, trace, scope_name } = settings;
  return (entry) => {
    parse_to.set(entry, parse(parse_from.needText(entry), entry));
    entry.log.body = deepCopy(body?.get(entry)) ?? entry.log.body;
    // A faulty time must not cost the entry its severity.
    const failures: unknown[] = [];
    for (const step of [timestamp, severity, trace, scope_name]) {
      try {
        step?.(entry);
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  };
}

export const jsonSettings = textSettings.extend({ parse_ints: z.boolean().default(false) });

export function jsonParser(settings: z.output<typeof jsonSettings>): Step {
  return textParser(settings, (text) => {
    const value = parseJsonLine(text, settings.parse_ints);
    if (!isValueMap(value)) throw new DecodeError('the JSON is not an object');
    return value;
  });
}

export const regexSettings = textSettings.extend({
  regex: regex.refine(
    (pattern) => Object.keys(pattern.namedGroups()).length > 0,
    'needs a named group, such as (?P<level>\\w+)',
  ),
  cache: noEffect(),
});

export function regexParser(settings: z.output<typeof regexSettings>): Step {
  return textParser(settings, (text) => {
    const groups = namedCaptures(settings.regex, text);
    if (!groups) throw new DecodeError('the regex does not match');
    return { entries: groups.map(([key, value]) => ({ key, value })) };
  });
}
