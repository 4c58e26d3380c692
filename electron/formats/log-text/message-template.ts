/** .NET's ILogger and Serilog send `Order {OrderId} shipped` as the body, and the values as attributes. */
import { getAttribute } from '../../otlp/attributes';
import type { Attribute, LogRecord, Value } from '../../otlp/model';
import { valueText } from '../../otlp/values';
import { formatNumber, generalNumber } from './dotnet-numbers';

// These sources mean the same to JavaScript and to RE2.
/** A name, then perhaps a width and a format. */
export const HOLE = String.raw`\{([^{}\s,:"'][^{},:"'\n]*)(?:, *(-?\d{1,3}) *)?(?::([^{}\n]*))?\}`;
export const JSON_OPENING = String.raw`^\s*(?:\[\s*)*(?:\{\s*"|\[\s*")`;

const TOKEN = new RegExp(String.raw`\{\{|\}\}|${HOLE}|[{}]`, 'g');
const IS_JSON = new RegExp(JSON_OPENING);

/** Where ILogger and Serilog put the template, when they send it beside the body. */
const TEMPLATE_KEYS = ['{OriginalFormat}', 'message_template.text'];

/** These bound the work for one record. Holes past the second stay as they are. */
const LONGEST_TEMPLATE = 20_000;
const MOST_FILLED_CHARACTERS = 1_000_000;

function valueInMessage(value: Value, format?: string): string {
  if (value === null) return '(null)';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (Array.isArray(value)) return value.map((item) => valueInMessage(item)).join(', ');
  if (typeof value === 'object') return valueText(value);
  const formatted = format ? formatNumber(value, format) : undefined;
  return formatted ?? (typeof value === 'number' ? generalNumber(value) : String(value));
}

/** ILogger keeps the `@` or `$` of a hole in the key, and Serilog drops it. */
function valuesFor(name: string, attributes: Attribute[]): Attribute[] {
  const exact = attributes.filter(({ key }) => key === name);
  return exact.length > 0 || !/^[@$]/.test(name) ? exact : attributes.filter(({ key }) => key === name.slice(1));
}

function fill(template: string, attributes: Attribute[]): string | undefined {
  const tokens = [...template.matchAll(TOKEN)];
  // With a brace that stands alone, `}}` is more likely the end of two objects than an escape.
  const hasEscapes = !tokens.some(([token]) => token.length === 1);
  const uses = new Map<string, number>();
  let [message, end] = ['', 0];
  for (const { 0: token, 1: name, 2: width = '0', 3: format, index } of tokens) {
    let text = name === undefined && hasEscapes ? token.charAt(0) : token;
    const values = name === undefined || message.length > MOST_FILLED_CHARACTERS ? [] : valuesFor(name, attributes);
    // ILogger sends an attribute for each hole, so a repeated name has its values in order.
    const used = uses.get(name ?? '') ?? 0;
    const attribute = values[used] ?? values.at(-1);
    if (attribute) {
      uses.set(name ?? '', used + 1);
      text = valueInMessage(attribute.value, format).padStart(Number(width)).padEnd(-Number(width));
    }
    message += template.slice(end, index) + text;
    end = index + token.length;
  }
  return uses.size > 0 ? message + template.slice(end) : undefined;
}

/** The message as the logger would print it. Undefined unless the body has a hole that an attribute fills. */
export function renderTemplate({ body, attributes }: Pick<LogRecord, 'body' | 'attributes'>): string | undefined {
  if (typeof body !== 'string' || attributes.length === 0 || body.length > LONGEST_TEMPLATE) return undefined;
  if (!body.includes('{') || IS_JSON.test(body)) return undefined;
  // The sender has filled it in already, so any braces are part of the values.
  if (TEMPLATE_KEYS.some((key) => (getAttribute(attributes, key) ?? body) !== body)) return undefined;
  return fill(body, attributes);
}
