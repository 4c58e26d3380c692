/** .NET's numeric format strings, such as `N2` and `0.0`, in the invariant culture, which its loggers use. */

const DECIMAL = /^(-?)(\d{1,400})(?:\.(\d{1,400}))?(?:e([+-]?\d{1,3}))?$/i;
const STANDARD = /^([a-z])(\d{0,2})$/i;
const LITERAL = String.raw`(?:'[^']*'|\\.|[^0#.'\\])*`;
const CUSTOM = new RegExp(String.raw`^(${LITERAL})([0#][0#,]*)?(?:\.([0#]*))?(${LITERAL})$`);
const LONGEST_FORMAT = 40;

/** A custom format rounds a double to this many digits first. A standard one rounds its exact value. */
const CUSTOM_DIGITS = 15;
const EXACT_DIGITS = 60;

/** `digits` times ten to the power of `exponent`. */
interface Decimal {
  sign: string;
  digits: bigint;
  exponent: number;
}

/** A string counts too, since the SDK sends a `decimal` as one. */
type Numeric = number | bigint | string;

function decimalOf(value: Numeric, precision: number): Decimal | undefined {
  const text = typeof value === 'number' ? value.toPrecision(precision) : String(value);
  const [, sign = '', whole, fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return undefined;
  return { sign, digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}

/** The digits before and after the point, of the number times ten to the power of `scale`. Halves round up. */
function rounded({ digits, exponent }: Decimal, places: number, scale = 0): [string, string] {
  const shift = exponent + scale + places;
  const unit = 10n ** BigInt(Math.abs(shift));
  const text = String(shift >= 0 ? digits * unit : (digits + unit / 2n) / unit).padStart(places + 1, '0');
  return [text.slice(0, text.length - places), text.slice(text.length - places)];
}

const grouped = (whole: string): string => whole.replace(/\B(?=(?:\d{3})+$)/g, ',');
const pointed = (whole: string, fraction: string): string => (fraction ? `${whole}.${fraction}` : whole);

function scientific(value: number, places: number | undefined, letter: string, exponentDigits: number): string {
  const [mantissa, exponent = ''] = value.toExponential(places).split('e');
  return `${mantissa}${letter}${exponent.charAt(0)}${exponent.slice(1).padStart(exponentDigits, '0')}`;
}

/** As a double is written with no format. */
export function generalNumber(value: number, digits = CUSTOM_DIGITS): string {
  const size = Math.abs(value);
  const isPlain = size === 0 || !Number.isFinite(size) || (size >= 1e-4 && size < 10 ** digits);
  return isPlain ? String(value) : scientific(value, undefined, 'E', 2);
}

function inRadix(value: bigint, radix: number, width = 0): string {
  // The integer's own size is not sent, so a negative one is taken for an `int` if it fits.
  const bits = value >= -(2n ** 31n) ? 32 : 64;
  return (value < 0n ? BigInt.asUintN(bits, value) : value).toString(radix).padStart(width, '0');
}

function standard(value: Numeric, letter: string, precision: number | undefined): string | undefined {
  const decimal = decimalOf(value, EXACT_DIGITS);
  if (!decimal) return undefined;
  const { sign } = decimal;
  const withGroups = (scale: number): string => {
    const [whole, fraction] = rounded(decimal, precision ?? 2, scale);
    return pointed(grouped(whole), fraction);
  };
  const kind = letter.toUpperCase();
  if (kind === 'F') return sign + pointed(...rounded(decimal, precision ?? 2));
  if (kind === 'N') return sign + withGroups(0);
  if (kind === 'P') return `${sign}${withGroups(2)} %`;
  if (kind === 'C') return sign ? `(¤${withGroups(0)})` : `¤${withGroups(0)}`;
  if (kind === 'E') return scientific(Number(value), precision ?? 6, letter, 3);
  if (kind === 'G' && precision) return generalNumber(Number(Number(value).toPrecision(precision)), precision);
  if (typeof value !== 'bigint') return undefined;
  if (kind === 'D') return sign + String(decimal.digits).padStart(precision ?? 0, '0');
  if (kind === 'B') return inRadix(value, 2, precision);
  if (letter === 'X') return inRadix(value, 16, precision).toUpperCase();
  return letter === 'x' ? inRadix(value, 16, precision) : undefined;
}

const literalText = (literal: string): string => literal.replace(/'([^']*)'|\\(.)/g, '$1$2');

function custom(value: Numeric, format: string): string | undefined {
  const decimal = decimalOf(value, CUSTOM_DIGITS);
  if (!decimal) return undefined;
  const [positive = '', negative, zero] = format.split(';');
  const ownSection = decimal.digits === 0n ? zero : decimal.sign && negative;
  const [, before = '', wholeFormat = '', fractionFormat = '', after = ''] = CUSTOM.exec(ownSection || positive) ?? [];
  if (wholeFormat + fractionFormat === '') return ownSection ? literalText(ownSection) : undefined;

  const placeholders = wholeFormat.replace(/,+$/, '');
  const isPercent = (before + after).replace(/'[^']*'|\\./g, '').includes('%');
  const scale = (isPercent ? 2 : 0) - 3 * (wholeFormat.length - placeholders.length);
  const [whole, fraction] = rounded(decimal, fractionFormat.length, scale);
  const padded = whole.replace(/^0/, '').padStart(placeholders.replace(/^[#,]+|,/g, '').length, '0');
  const number = pointed(
    placeholders.includes(',') ? grouped(padded) : padded,
    fraction.replace(/0+$/, '').padEnd(fractionFormat.lastIndexOf('0') + 1, '0'),
  );
  return (ownSection ? '' : decimal.sign) + literalText(before) + number + literalText(after);
}

/** Undefined where the value is no number, or the format is not one that is read here. */
export function formatNumber(value: Numeric, format: string): string | undefined {
  if (format.length > LONGEST_FORMAT) return undefined;
  const [, letter, precision] = STANDARD.exec(format) ?? [];
  return letter ? standard(value, letter, precision ? Number(precision) : undefined) : custom(value, format);
}
