import { z } from 'zod';
import { messageOf } from '../../../shared/errors';
import { ErrorPolicy, compileCondition, errorMode, ottlText } from '../../component/ottl';
import type { Condition } from '../../component/ottl';
import { policyType, someSpan } from './trace';

const texts = z.array(ottlText.optional()).default([]);

const settings = z
  .strictObject({ error_mode: errorMode.optional(), span: texts, spanevent: texts })
  .refine(({ span, spanevent }) => span.length + spanevent.length > 0, 'needs a span or spanevent condition')
  .transform((fields, issues) => {
    // A config that asks for errors to be passed over still runs when one of its conditions does not compile.
    const isWarning = fields.error_mode === 'ignore' || fields.error_mode === 'silent';
    const compile = (context: 'span' | 'spanevent'): Condition[] =>
      fields[context].flatMap((text, index) => {
        try {
          return text === undefined ? [] : [compileCondition(text, context)];
        } catch (error) {
          const message = (isWarning ? 'is left out, though the Collector would not start: ' : '') + messageOf(error);
          issues.addIssue({ code: 'custom', path: [context, index], message, params: { isWarning } });
          return [];
        }
      });
    return { mode: fields.error_mode ?? 'ignore', spans: compile('span'), events: compile('spanevent') };
  });

export const ottlPolicy = policyType('ottl_condition', settings, ({ mode, spans, events }, { logger }) => {
  const errors = new ErrorPolicy(mode, logger);
  return (trace) =>
    someSpan(
      trace,
      (span, resource, scope) =>
        errors.firstMatch(spans, { resource, scope, span }) !== undefined ||
        span.events.some((spanevent) => errors.firstMatch(events, { resource, scope, span, spanevent })),
    );
});
