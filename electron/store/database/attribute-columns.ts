/**
 * Attributes are stored as delimited text, spread over four columns by a hash of the key. A search for one key reads
 * one column with a plain substring match, and columns of recurring values compress to a dictionary.
 *
 * An entry is `KEY key VALUE text END type`. An array or map has JSON as its text, and its exact protobuf in base64
 * after the type. An entry that a later one with the same key hides has SHADOWED in place of VALUE. A fifth column
 * lists each attribute's column, which restores their order.
 */
import type { Attribute, Value } from '../../otlp/model';
import { readValue } from '../../otlp/protobuf/read-common';
import { WireReader } from '../../otlp/protobuf/wire-reader';
import { WireWriter } from '../../otlp/protobuf/wire-writer';
import { writeValue } from '../../otlp/protobuf/write-common';
import { valueText } from '../../otlp/values';
import type { TableWriter } from './table-writer';
import type { TextBuffer } from './text-buffer';

export const KEY = '\x1f';
export const VALUE = '\x1e';
export const END = '\x1d';
export const SHADOWED = '\x1c';
export const ESCAPE = '\x10';

/* eslint-disable no-control-regex -- the delimiters are control characters */
const RESERVED = /[\x10\x1c-\x1f]/;
const EVERY_RESERVED = /[\x10\x1c-\x1f]/g;
const ESCAPED = /\x10(.)/gs;
/* eslint-enable no-control-regex */

export const ATTRIBUTE_TEXT_COLUMNS = ['attrs0', 'attrs1', 'attrs2', 'attrs3'] as const;
export const ATTRIBUTE_COLUMNS = [...ATTRIBUTE_TEXT_COLUMNS, 'attr_order'] as const;
export const ATTRIBUTE_COLUMNS_DDL = ATTRIBUTE_COLUMNS.map((name) => `${name} VARCHAR`).join(', ');

export type AttributeColumns = Record<(typeof ATTRIBUTE_COLUMNS)[number], string>;

export function escapeText(text: string): string {
  if (!RESERVED.test(text)) return text;
  return text.replace(EVERY_RESERVED, (char) => ESCAPE + String.fromCharCode(char.charCodeAt(0) + 0x40));
}

export function unescapeText(text: string): string {
  if (!text.includes(ESCAPE)) return text;
  return text.replace(ESCAPED, (_, char: string) => String.fromCharCode(char.charCodeAt(0) - 0x40));
}

/** FNV-1a. Part of the stored format. */
function slotOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
  return (hash >>> 8) % ATTRIBUTE_TEXT_COLUMNS.length;
}

export function columnOf(key: string): string {
  return `attrs${slotOf(key)}`;
}

interface KnownKey {
  slot: number;
  /** `KEY key VALUE` as bytes. */
  prefix: Uint8Array;
  /** The last list that held the key, and where its VALUE went, which finds a repeat without a search. */
  seenInList: number;
  valueMarkAt: number;
}

const MAX_KNOWN_KEYS = 10_000;
const knownKeys = new Map<string, KnownKey>();
let listNumber = 0;

function learnKey(key: string): KnownKey {
  const known = {
    slot: slotOf(key),
    prefix: new TextEncoder().encode(KEY + escapeText(key) + VALUE),
    seenInList: 0,
    valueMarkAt: 0,
  };
  knownKeys.set(key, known);
  return known;
}

export function appendAttributes(table: TableWriter, attributes: Attribute[]): void {
  if (knownKeys.size > MAX_KNOWN_KEYS) knownKeys.clear();
  listNumber++;
  const columns = [table.openText(), table.openText(), table.openText(), table.openText()];
  const order = table.openText();
  for (const { key, value } of attributes) {
    const known = knownKeys.get(key) ?? learnKey(key);
    const column = columns[known.slot] as TextBuffer;
    if (known.seenInList === listNumber) column.bytes[known.valueMarkAt] = SHADOWED.charCodeAt(0);
    column.raw(known.prefix);
    known.seenInList = listNumber;
    known.valueMarkAt = column.length - 1;
    const text = typeof value === 'string' ? value : valueText(value);
    if (!column.plainText(text)) column.text(escapeText(text));
    column.byte(END.charCodeAt(0));
    column.text(typeOf(value));
    order.byte(0x30 + known.slot);
  }
}

function typeOf(value: Value): string {
  if (typeof value === 'string') return 's';
  if (typeof value === 'bigint') return 'i';
  if (typeof value === 'boolean') return 'b';
  if (typeof value === 'number' && !Object.is(value, -0)) return 'd';
  if (value instanceof Uint8Array) return 'x';
  return `p${Buffer.from(WireWriter.encode(writeValue, value)).toString('base64')}`;
}

function decodeValue(text: string, type: string): Value {
  if (type === 's') return unescapeText(text);
  if (type === 'i') return BigInt(text);
  if (type === 'b') return text === 'true';
  if (type === 'd') return Number(text);
  if (type === 'x') return new Uint8Array(Buffer.from(text, 'base64'));
  return readValue(new WireReader(Buffer.from(type.slice(1), 'base64')));
}

export function readAttributes(row: AttributeColumns): Attribute[] {
  const columns = ATTRIBUTE_TEXT_COLUMNS.map((name) => row[name].split(KEY).reverse().slice(0, -1));
  return Array.from(row.attr_order, (slot) => {
    const entry = columns[Number(slot)]?.pop() ?? '';
    const [mark, end] = [Math.max(entry.indexOf(VALUE), entry.indexOf(SHADOWED)), entry.indexOf(END)];
    const value = decodeValue(entry.slice(mark + 1, end), entry.slice(end + 1));
    return { key: unescapeText(entry.slice(0, mark)), value };
  });
}
