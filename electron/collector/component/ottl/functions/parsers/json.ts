import { parseJsonLine } from '../../../../../formats/log-lines/json';
import { messageOf } from '../../../../../shared/errors';
import { fail } from '../../error';
import { bool, define, optional, text, type Functions } from '../define';

export const jsonConverters: Functions = {
  ParseJSON: define([text('target'), optional(bool('parse_ints'), false)], (source, keepsInts) => {
    try {
      return parseJsonLine(source, keepsInts);
    } catch (error) {
      return fail(messageOf(error));
    }
  }),
};
