/** The operators that reshape fields. */
import { z } from 'zod';
import { DecodeError } from '../../../../otlp/errors';
import { isValueMap } from '../../../../otlp/values';
import { compileRegex, expandTemplate, regex, replaceMatches } from '../../../component/matching/regex';
import { stringLiteral } from '../../../component/ottl/syntax/literals';
import { field, Field, type Step } from './fields';

/** ECMA-48: the introducer, parameter bytes, intermediate bytes and a final byte. */
const CONTROL_SEQUENCE = String.raw`\x1b\[[0-?]*[ -/]*[@-~]`;

/** Of the body, the attributes and the resource, one that no field names is left whole. */
export function retain(fields: Field[]): Step {
  const roots = [...new Set(fields.map(({ root }) => root))].map((root) => new Field(root));
  return (entry) => {
    const values = fields.map((each) => (each.isRoot ? each.remove(entry) : each.get(entry)));
    for (const root of roots) root.remove(entry);
    for (const [index, value] of values.entries()) if (value !== undefined) fields[index]?.set(entry, value);
  };
}

export function flatten(nested: Field): Step {
  if (nested.isRoot) throw new Error(`field must be a key inside ${nested.root}`);
  const parent = nested.parent();
  return (entry) => {
    if (!isValueMap(nested.need(entry))) throw new DecodeError(`${nested.text} is not a map`);
    parent.set(entry, nested.remove(entry));
  };
}

export const replaceSettings = z.strictObject({
  field,
  regex: regex.optional(),
  regex_name: z.literal('ansi_control_sequences').optional(),
  replace_with: z.string().default(''),
});

export function regexReplace({ field, regex, regex_name, replace_with }: z.output<typeof replaceSettings>): Step {
  if (!regex === !regex_name) throw new Error('takes either regex or regex_name');
  const pattern = regex ?? compileRegex(CONTROL_SEQUENCE);
  return (entry) => {
    if (field.get(entry) === undefined) return;
    const text = field.needText(entry);
    field.set(
      entry,
      replaceMatches(pattern, text, (group) => expandTemplate(pattern, replace_with, group)),
    );
  };
}

const QUOTED = /^(?:`[^`]*`|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'(?:[^'\\\n]|\\(?:.|[xuU\d][\da-fA-F]+))')$/u;
const BYTE_ESCAPES = /((?:\\x[\da-fA-F]{2}|\\[0-3][0-7]{2})+)|\\(?:u.{4}|U.{8}|.)/g;

/** Text in any of Go's three kinds of quotes, without them. */
export function unquoted(text: string): string {
  if (!QUOTED.test(text)) throw new DecodeError('the text is not in quotes');
  const inside = text.slice(1, -1);
  if (text.startsWith('`')) return inside.replaceAll('\r', '');
  return inside.replace(BYTE_ESCAPES, (escape, bytes?: string) => {
    if (escape === "\\'" && text.startsWith("'")) return "'";
    const characters = stringLiteral(`"${escape}"`);
    return bytes ? Buffer.from(characters, 'latin1').toString() : characters;
  });
}
