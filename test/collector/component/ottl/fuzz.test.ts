import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compileCondition, compileStatement, compileValue } from '../../../../electron/collector/component/ottl';
import { OttlError } from '../../../../electron/collector/component/ottl/error';
import { standardFunctions } from '../../../../electron/collector/component/ottl/functions/standard';
import { decodeProtobuf, encodeProtobuf } from '../../../../electron/otlp/protobuf/codec';
import { batch, itemsOf } from '../../../support/telemetry';
import { logTarget } from './support';

const options = { seed: 4317, numRuns: 2000 };

const PATHS = [
  'body',
  'attributes',
  'attributes["s"]',
  'attributes["l"]',
  'attributes["m"]["q"][1]',
  'time',
  'flags',
  'span_id',
  'cache',
];
const LITERALS = [
  '0',
  '3',
  '-1',
  '1.5',
  '9223372036854775807',
  '""',
  '"a"',
  '"%Y"',
  '"key"',
  '"upsert"',
  '"1s"',
  '"(?P<a>.)"',
  'nil',
  'true',
  '0xff',
  '["a"]',
  '{"a": 1}',
  'SHA1',
];
const PUNCTUATION = [...'()[]{},.:=+-*/<>"\\', '==', 'and', 'or', 'not', 'where', 'set(', 'Len('];

/** Undefined when the text is refused, which must be with a message of OTTL's own. */
function compiledOrRefused(compile, text) {
  try {
    return compile(text, 'log');
  } catch (error) {
    expect(error, text).toBeInstanceOf(OttlError);
    expect(error.message, text).not.toMatch(/Cannot read|is not a function|call stack/);
  }
}

it('compiles or refuses any text', () => {
  const soup = fc
    .array(fc.constantFrom(...PATHS, ...LITERALS, ...PUNCTUATION), { maxLength: 12 })
    .map((parts) => parts.join(' '));
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    soup,
    soup.map((inner) => `set(body, ${inner})`),
  );
  const property = fc.property(text, (source) => {
    for (const compile of [compileStatement, compileCondition]) compiledOrRefused(compile, source);
  });
  fc.assert(property, options);
});

it('leaves a record that can be exported, whatever functions are given', () => {
  const atom = fc.constantFrom(...PATHS, ...LITERALS);
  const call = (pattern: RegExp, first, rest) =>
    fc
      .tuple(
        fc.constantFrom(...Object.keys(standardFunctions).filter((name) => pattern.test(name))),
        first,
        fc.array(rest, { minLength: 5, maxLength: 5 }),
      )
      .map(([name, ...args]) => {
        const required = standardFunctions[name].parameters.filter((parameter) => !parameter.absent);
        return `${name}(${args.flat().slice(0, required.length).join(', ')})`;
      });
  const conversion = call(/^[A-Z]/, atom, atom);
  const statement = fc.oneof(
    call(/^[a-z]/, fc.constantFrom(...PATHS), fc.oneof(atom, conversion)),
    conversion.map((value) => `set(body, ${value})`),
  );
  let ran = 0;
  const property = fc.property(statement, (text) => {
    const target = logTarget();
    const compiled = compiledOrRefused(compileStatement, text);
    try {
      if (compiled?.run(target)) ran++;
    } catch (error) {
      expect(error.message, text).not.toMatch(/Cannot read|is not a function|is not iterable/);
    }
    expect(itemsOf(decodeProtobuf('logs', encodeProtobuf(batch('logs', [target.log]))))).toEqual([target.log]);
  });
  fc.assert(property, options);
  expect(ran).toBeGreaterThan(options.numRuns / 10);
});

it.each(['(', '[', 'Len(', 'body[', '{"a":'])('bounds the nesting of %s', (opening) => {
  expect(() => compileValue(opening.repeat(10_000), 'log')).toThrow('brackets are nested over 50 deep');
});

it('takes long chains and the deepest nesting allowed', () => {
  const run = (text) => compileValue(text, 'log').run(logTarget());
  expect(run(Array(20_000).fill('1').join('+'))).toBe(20_000n);
  expect(run(Array(10_000).fill('true').join(' and '))).toBe(true);
  expect(run(`${'Int('.repeat(50)}1${')'.repeat(50)}`)).toBe(1n);
  expect(() => run(`"${'a'.repeat(100_000)}"`)).toThrow('longer than 100000 characters');
});
