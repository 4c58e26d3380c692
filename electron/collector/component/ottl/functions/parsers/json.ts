import { parseJsonLine } from '../../../../../formats/log-lines/json';
import { messageOf } from '../../../../../shared/errors';
import { fail } from '../../error';
import { warnTooNew } from '../../warnings';
import { bool, define, optional, reviewed, text, type Functions } from '../define';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|\d[\d.eE+-]*/g;

/** The Collector's parser lets a raw tab or line break into a string, and zeros in front of a number. */
function mendToken(token: string): string {
  if (!token.startsWith('"')) return token.replace(/^0+(?=\d)/, '');
  return token.replace(/\p{Cc}/gu, (character) => JSON.stringify(character).slice(1, -1));
}

export const jsonConverters: Functions = {
  ParseJSON: define(
    [
      text('target'),
      optional(
        reviewed(bool('parse_ints'), () => warnTooNew('parse_ints')),
        false,
      ),
    ],
    (source, keepsInts) => {
      try {
        return parseJsonLine(source, keepsInts);
      } catch (error) {
        const mended = source.replace(STRING_OR_NUMBER, mendToken);
        return mended === source ? fail(messageOf(error)) : parseJsonLine(mended, keepsInts);
      }
    },
  ),
};
