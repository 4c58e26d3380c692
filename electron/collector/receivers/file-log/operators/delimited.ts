/** The parsers of key-value pairs and CSV. As in the Collector, they share their grammar with OTTL's converters. */
import { z } from 'zod';
import { getAttribute, toAttributes } from '../../../../otlp/attributes';
import { newLogRecord, newResource } from '../../../../otlp/create';
import { DecodeError } from '../../../../otlp/errors';
import type { Value } from '../../../../otlp/model';
import { compileValue } from '../../../component/ottl';
import { asMap } from '../../../component/ottl/values';
import type { Step } from './fields';
import { textParser, textSettings } from './parsers';

/** The call finds its arguments under `attributes`, so that none has to be quoted. */
function converter(call: string): (values: Record<string, Value>) => Value {
  const compiled = compileValue(call, 'log');
  const resource = newResource();
  return (values) => asMap(compiled.run({ resource, log: { ...newLogRecord(), attributes: toAttributes(values) } }));
}

export const keyValueSettings = textSettings.extend({
  delimiter: z.string().min(1).default('='),
  pair_delimiter: z.string().default(''),
});

export function keyValueParser(settings: z.output<typeof keyValueSettings>): Step {
  const [delimiter, between] = [settings.delimiter, settings.pair_delimiter || ' '];
  if (delimiter === between) throw new Error('delimiter and pair_delimiter must differ');
  const parse = converter('ParseKeyValue(attributes["text"], attributes["delimiter"], attributes["between"])');
  return textParser(settings, (text) => parse({ text, delimiter, between }));
}

const character = z.string().refine((text) => [...text].length <= 1, 'must be one character');

export const csvSettings = textSettings.extend({
  header: z.string().default(''),
  header_attribute: z.string().default(''),
  delimiter: character.default(''),
  header_delimiter: character.default(''),
  lazy_quotes: z.boolean().default(false),
  ignore_quotes: z.boolean().default(false),
});

export function csvParser(settings: z.output<typeof csvSettings>): Step {
  const { header_attribute, lazy_quotes, ignore_quotes } = settings;
  if (!settings.header === !header_attribute) throw new Error('takes either header or header_attribute');
  if (lazy_quotes && ignore_quotes) throw new Error('takes lazy_quotes or ignore_quotes, not both');
  const mode = lazy_quotes ? 'lazyQuotes' : ignore_quotes ? 'ignoreQuotes' : 'strict';
  const delimiter = settings.delimiter || ',';
  const inHeader = settings.header_delimiter || delimiter;
  const parse = converter(
    `ParseCSV(attributes["text"], attributes["header"], attributes["delimiter"], attributes["inHeader"], "${mode}")`,
  );
  return textParser(settings, (text, { log }) => {
    const header = settings.header || getAttribute(log.attributes, header_attribute);
    if (typeof header !== 'string') throw new DecodeError(`the entry has no text in the attribute ${header_attribute}`);
    return parse({ text, header, delimiter, inHeader });
  });
}
