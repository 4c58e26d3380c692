/** A tag starts each field on the wire: its number, then three bits for how its value is laid out. */
export const WIRE_TYPE = { varint: 0, fixed64: 1, delimited: 2, fixed32: 5 } as const;

type WireType = keyof typeof WIRE_TYPE;

/** A plain number at run time. The mark lets the compiler refuse a value written under a tag of another wire type. */
export type Tag<Type extends WireType> = number & { readonly wireType: Type };

const tagOfType =
  <Type extends WireType>(type: Type) =>
  (field: number): Tag<Type> =>
    ((field << 3) | WIRE_TYPE[type]) as Tag<Type>;

export const varint = tagOfType('varint');
export const fixed64 = tagOfType('fixed64');
export const fixed32 = tagOfType('fixed32');
/** Text, bytes, a message or a packed list. */
export const delimited = tagOfType('delimited');
