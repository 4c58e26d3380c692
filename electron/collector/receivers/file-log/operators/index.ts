/** The `operators` of a file_log receiver, which each entry passes in turn. */
import { z } from 'zod';
import { deepCopy } from '../../../../otlp/clone';
import { compiled } from '../../../component/matching/regex';
import { isConfigMap } from '../../../component/schema/config-map';
import { remark } from '../../../component/schema/reading';
import { noEffect } from '../../../component/schema/schemas';
import { condition, valueSource } from './conditions';
import { containerParser, containerSettings, joiningParts } from './container';
import { csvParser, csvSettings, keyValueParser, keyValueSettings } from './delimited';
import { flatten, regexReplace, replaceSettings, retain, unquoted } from './edits';
import { field, type Entry } from './fields';
import { toFile, toStdout } from './outputs';
import { jsonParser, jsonSettings, regexParser, regexSettings, scopeNameParser, scopeNameSettings } from './parsers';
import { severityParser, severitySettings, textSettings, traceParser, traceSettings } from './parsers';
import { checkRecombine, recombineSettings, type RecombineSettings } from './recombine';
import { output, router, routerSettings } from './router';
import { jsonArrayParser, jsonArraySettings, uriParser, withKeys } from './structured';
import { syslogParser, syslogSettings } from './syslog';
import { timeParser, timeSettings } from './times';

const common = z.strictObject({
  id: z.string().optional(),
  output: output.optional(),
  if: condition.optional(),
  on_error: z.enum(['send', 'send_quiet', 'drop', 'drop_quiet']).default('send'),
});

/** The entry waits for its other parts. */
export const HOLD = Symbol('hold');

export interface Operator extends z.output<typeof common> {
  id: string;
  /** The ids of all the operators that it can send an entry to. */
  outputs: string[];
  recombines?: RecombineSettings;
  /** Gives `false` to drop the entry, `HOLD`, or the id of the operator to send it to. */
  apply(entry: Entry): unknown;
}

const fromTo = { from: field, to: field };

const supported = z.discriminatedUnion('type', [
  common.extend({ type: z.literal('json_parser'), ...jsonSettings.shape }),
  common.extend({ type: z.literal('regex_parser'), ...regexSettings.shape }),
  common.extend({ type: z.literal('key_value_parser'), ...keyValueSettings.shape }),
  common.extend({ type: z.literal('csv_parser'), ...csvSettings.shape }),
  common.extend({ type: z.literal('scope_name_parser'), ...scopeNameSettings.shape }),
  common.extend({ type: z.literal('time_parser'), ...timeSettings.shape }),
  common.extend({ type: z.literal('severity_parser'), ...severitySettings.shape }),
  common.extend({ type: z.literal('trace_parser'), ...traceSettings.shape }),
  common.extend({ type: z.literal('add'), field, value: z.unknown().transform(compiled(valueSource)) }),
  common.extend({ type: z.literal('copy'), ...fromTo }),
  common.extend({ type: z.literal('move'), ...fromTo }),
  common.extend({ type: z.literal('remove'), field }),
  common.extend({ type: z.literal('retain'), fields: z.array(field).min(1) }),
  common.extend({ type: z.literal('flatten'), field }),
  common.extend({ type: z.literal('regex_replace'), ...replaceSettings.shape }),
  common.extend({ type: z.literal('router'), ...routerSettings.shape }),
  common.extend({ type: z.literal('filter'), expr: condition, drop_ratio: z.number().min(0).max(1).default(1) }),
  common.extend({ type: z.literal('noop') }),
  common.extend({ type: z.literal('container'), ...containerSettings.shape }),
  common.extend({ type: z.literal('recombine'), ...recombineSettings.shape }),
  common.extend({ type: z.literal('syslog_parser'), ...syslogSettings.shape }),
  common.extend({ type: z.literal('uri_parser'), ...textSettings.shape }),
  common.extend({ type: z.literal('json_array_parser'), ...jsonArraySettings.shape }),
  common.extend({ type: z.literal('assign_keys'), field, keys: z.array(z.string()).min(1) }),
  common.extend({ type: z.literal('unquote'), field }),
  common.extend({ type: z.literal('sanitize_utf8'), field }),
  common.extend({ type: z.literal('stdout') }),
  common.extend({
    type: z.literal('file_output'),
    path: z.string().min(1),
    format: noEffect('has no effect: entries are written as JSON'),
  }),
]);

type Settings = z.output<typeof supported>;

function actionOf(given: Settings): Operator['apply'] {
  switch (given.type) {
    case 'json_parser':
      return jsonParser(given);
    case 'regex_parser':
      return regexParser(given);
    case 'key_value_parser':
      return keyValueParser(given);
    case 'csv_parser':
      return csvParser(given);
    case 'scope_name_parser':
      return scopeNameParser(given);
    case 'time_parser':
      return timeParser(given);
    case 'severity_parser':
      return severityParser(given);
    case 'trace_parser':
      return traceParser(given);
    case 'add':
      return (entry) => given.field.set(entry, given.value(entry));
    case 'copy':
      return (entry) => given.to.set(entry, deepCopy(given.from.need(entry)));
    case 'move':
      return (entry) => given.to.set(entry, given.from.remove(entry));
    case 'remove':
      return (entry) => void given.field.remove(entry);
    case 'retain':
      return retain(given.fields);
    case 'flatten':
      return flatten(given.field);
    case 'regex_replace':
      return regexReplace(given);
    case 'router':
      return router(given);
    case 'filter':
      return (entry) => !given.expr(entry) || Math.random() >= given.drop_ratio;
    case 'noop':
      return () => true;
    case 'container': {
      const parse = containerParser(given);
      return (entry) => !parse(entry) || HOLD;
    }
    case 'recombine':
      return () => HOLD;
    case 'syslog_parser':
      return syslogParser(given);
    case 'uri_parser':
      return uriParser(given);
    case 'json_array_parser':
      return jsonArrayParser(given);
    case 'assign_keys':
      return (entry) => given.field.set(entry, withKeys(given.keys, given.field.need(entry)));
    case 'unquote':
      return (entry) => given.field.set(entry, unquoted(given.field.needText(entry)));
    case 'sanitize_utf8':
      return (entry) => given.field.set(entry, given.field.needText(entry).toWellFormed());
    case 'stdout':
      return toStdout;
    case 'file_output':
      return (entry) => toFile(given.path, entry);
  }
}

function toOperator(given: Settings): Operator {
  const routed = given.type === 'router' ? [...given.routes.map((route) => route.output), given.default] : [];
  const outputs = [given.output, ...routed].filter((id) => id !== undefined);
  const recombines =
    given.type === 'container' ? joiningParts(given) : given.type === 'recombine' ? checkRecombine(given) : undefined;
  return { ...given, id: given.id ?? given.type, outputs, recombines, apply: actionOf(given) };
}

function linked(withHoles: (Operator | undefined)[]): Operator[] {
  const list = withHoles.filter((operator) => operator !== undefined);
  for (const [index, { outputs }] of list.entries()) {
    const missing = outputs.find((wanted) => wanted && !list.slice(index + 1).some(({ id }) => id === wanted));
    if (missing) throw new Error(`the output "${missing}" is not the id of a later operator that has an effect`);
  }
  return list;
}

const strictOperator = supported
  .superRefine(({ type }, issues) => {
    if (type === 'json_array_parser')
      remark(issues, [], { message: 'keeps fractions, which the Collector reads as 0' });
  })
  .transform(compiled(toOperator));

/** Configs that have a mistake in one of these have always run, without that operator. */
// prettier-ignore
const FORGIVEN: unknown[] = [
  'assign_keys', 'container', 'file_output', 'json_array_parser', 'recombine', 'sanitize_utf8', 'stdout',
  'syslog_parser', 'unquote', 'uri_parser',
];

/** With a warning, `parseSection` takes the operator out and leaves a hole in the list. */
function forgive(raw: unknown, issues: z.RefinementCtx): unknown {
  if (!isConfigMap(raw) || !FORGIVEN.includes(raw.type) || raw.output !== undefined) return raw;
  const mistake = strictOperator
    .safeParse(raw)
    .error?.issues.find((issue) => issue.code !== 'custom' || issue.params === undefined);
  if (!mistake) return raw;
  const cause = [mistake.code === 'unrecognized_keys' ? mistake.keys.join() : mistake.path.join('::'), mistake.message];
  const message = `is skipped, and a Collector may not start: ${cause.filter(Boolean).join(': ')}`;
  issues.addIssue({ code: 'custom', message, params: { isWarning: true } });
  return raw;
}

const operator = z.preprocess(forgive, strictOperator);

export const operatorList = z.array(operator.optional()).transform(compiled(linked));
