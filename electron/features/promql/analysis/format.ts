/** Numbers as Prometheus spells them. */
import { formatFloat } from '../../../formats/prometheus/samples';

/** A sample's value. An exponent has at least two digits. */
export function valueText(value: number): string {
  if (Object.is(value, -0)) return '-0';
  return value !== 0 && Math.abs(value) < 1e-6 ? String(value).replace(/e-(\d)$/, 'e-0$1') : formatFloat(value);
}

/** In a label such as `le`, where there is never an exponent. */
export function decimalText(value: number): string {
  const [, sign = '', first = '', rest = '', exponent] = /^(-?)(\d)\.?(\d*)e(.+)$/.exec(String(value)) ?? [];
  if (exponent === undefined) return valueText(value);
  const power = Number(exponent);
  return sign + (power < 0 ? `0.${'0'.repeat(-power - 1)}${first}${rest}` : first + rest.padEnd(power, '0'));
}
