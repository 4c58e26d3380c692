/** Reads protobuf in SQL, from its hex digits, for the fields that have no column. */
import { raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';

/** A regular expression. */
export const VARINT = '(?:[89A-F].)*[0-7].';

/** A field's tag, which is one byte here, and the varint after it. */
const HEAD = raw(`'^..(${VARINT})'`);

const numberAfterTag = (hex: Sql): Sql => sql`list_sum(list_transform(
  regexp_extract_all(regexp_extract(${hex}, ${HEAD}, 1), '..'),
  lambda byte, place: (('0x' || byte)::INTEGER & 127)::HUGEINT << (7 * (least(place, 10) - 1))))`;

/** How many hex digits the first field's content has. */
const contentLength = (hex: Sql): Sql => sql`(2 * least(${numberAfterTag(hex)}, 1000000000))::BIGINT`;
const afterHead = (hex: Sql): Sql => sql`regexp_replace(${hex}, ${HEAD}, '')`;

/** DuckDB replaces bad bytes in place, even in a table's own memory. So never give `decode` a column. */
export const utf8Text = (hex: Sql): Sql => sql`decode(unhex(${hex}), 'replace')`;

/** Of a message whose first field has a length. */
export const enterField = (hex: Sql): Sql => sql`left(${afterHead(hex)}, ${contentLength(hex)})`;
export const skipField = (hex: Sql): Sql => sql`substr(${afterHead(hex)}, ${contentLength(hex)} + 1)`;
export const stringField = (hex: Sql): Sql => utf8Text(enterField(hex));

const signed = (hex: Sql): Sql =>
  sql`((${numberAfterTag(hex)} + (1::HUGEINT << 63)) % (1::HUGEINT << 64) - (1::HUGEINT << 63))`;
const double = (hex: Sql): Sql =>
  sql`TRY(unhex(array_to_string(list_reverse(regexp_extract_all(substr(${hex}, 3, 16), '..')), ''))::BIT::DOUBLE)`;

/** An AnyValue as `valueText` writes it, or NULL for an array or a map. */
export const scalarText = (hex: Sql): Sql => sql`CASE left(${hex}, 2)
  WHEN '' THEN ''
  WHEN '0A' THEN ${stringField(hex)}
  WHEN '10' THEN (${hex} <> '1000')::VARCHAR
  WHEN '18' THEN ${signed(hex)}::VARCHAR
  WHEN '21' THEN replace(replace(regexp_replace(${double(hex)}::VARCHAR, '\\.0$', ''), 'inf', 'Infinity'), 'nan', 'NaN')
  WHEN '3A' THEN to_base64(unhex(${enterField(hex)})) END`;

/** A string field as it is written, after its tag. */
export function stringHex(text: string): string {
  const bytes = Buffer.from(text);
  const length: number[] = [];
  for (let left = bytes.length; length.length === 0 || left > 0; left >>= 7) {
    length.push(left > 127 ? (left & 127) | 128 : left);
  }
  return Buffer.concat([Buffer.from(length), bytes])
    .toString('hex')
    .toUpperCase();
}
