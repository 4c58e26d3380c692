import type { Frame } from '../../../formats/log-text/stack-frame';
import type { AttributeView } from '../../common/contract';

/** The place that a record's `code.*` attributes name, by their present keys or their former ones. */
export function frameOfAttributes(attributes: AttributeView[]): Frame | undefined {
  const text = (...keys: string[]): string =>
    attributes.flatMap(({ key, value }) => (keys.includes(key) && 'text' in value ? value.text : [])).at(0) ?? '';
  const [namespace, member] = [text('code.namespace'), text('code.function.name', 'code.function')];
  const name = member.startsWith(`${namespace}.`) ? member : [namespace, member].filter(Boolean).join('.');
  const file = text('code.file.path', 'code.filepath');
  if (file === '') return name.includes('.') ? { name, location: '' } : undefined;
  const [line, column] = [text('code.line.number', 'code.lineno'), text('code.column.number', 'code.column')];
  const isNumber = (each: string): boolean => /^\d+$/.test(each);
  return { name, location: [file, ...(isNumber(line) ? [line, column].filter(isNumber) : [])].join(':') };
}
