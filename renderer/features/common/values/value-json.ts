import type { ValueView } from '../../../../electron/features/common/contract';

function block(open: string, lines: string[], close: string, indent: string): string {
  if (lines.length === 0) return open + close;
  return `${open}\n${lines.map((line) => `${indent}  ${line}`).join(',\n')}\n${indent}${close}`;
}

/** Written as text, since JavaScript's numbers would round a large integer and turn 1.0 into 1. */
export function valueToJson(value: ValueView, indent = ''): string {
  const inner = (child: ValueView): string => valueToJson(child, `${indent}  `);
  switch (value.type) {
    case 'empty':
      return 'null';
    case 'array':
      return block('[', value.items.map(inner), ']', indent);
    case 'map':
      return block(
        '{',
        value.entries.map((entry) => `${JSON.stringify(entry.key)}: ${inner(entry.value)}`),
        '}',
        indent,
      );
    case 'int':
    case 'bool':
      return value.text;
    case 'double':
      return Number.isFinite(Number(value.text)) ? value.text : JSON.stringify(value.text);
    case 'string':
    case 'bytes':
      return JSON.stringify(value.text);
  }
}
