/** Reads a protobuf message into the JSON form of the same format, so that one reader maps both to the model. */
import type { WireReader } from '../otlp/protobuf/wire-reader';

export type JsonObject = Record<string, unknown>;
export type FieldReader = (reader: WireReader) => unknown;

/** By tag. `records` is a list of large objects, such as spans. */
export type Shape = Record<number, [key: string, read: FieldReader, repeated?: 'list' | 'records']>;

export function readShape(reader: WireReader, shape: Shape): JsonObject {
  const json: JsonObject = {};
  while (reader.hasMore()) {
    const tag = reader.uint32();
    const [key, read, repeated] = shape[tag] ?? [];
    if (key === undefined || read === undefined) reader.skip(tag);
    else if (!repeated) json[key] = read(reader);
    else
      reader.append((json[key] ??= []) as unknown[], repeated === 'list' ? reader.message(read) : reader.record(read));
  }
  return json;
}

/** For the elements of a repeated field. */
export function element(shape: Shape): (reader: WireReader) => JsonObject {
  return (reader) => readShape(reader, shape);
}

export function message(shape: Shape): (reader: WireReader) => JsonObject {
  return (reader) => reader.message(element(shape));
}

export const text: FieldReader = (reader) => reader.string();
export const hex: FieldReader = (reader) => reader.hex();
export const bool: FieldReader = (reader) => reader.bool();
export const int64: FieldReader = (reader) => String(reader.int64());
