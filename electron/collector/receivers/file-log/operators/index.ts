/** The `operators` of a file_log receiver, which each entry passes in turn. */
import { z } from 'zod';
import { jsonValue } from '../../../../formats/log-lines/json';
import { deepCopy } from '../../../../otlp/clone';
import type { Value } from '../../../../otlp/model';
import { messageOf } from '../../../../shared/errors';
import { compiled } from '../../../component/matching/regex';
import { condition } from './conditions';
import { csvParser, csvSettings, keyValueParser, keyValueSettings } from './delimited';
import { flatten, regexReplace, replaceSettings, retain } from './edits';
import { field, Field, FIELD_SYNTAX, type Entry } from './fields';
import { jsonParser, jsonSettings, regexParser, regexSettings, scopeNameParser, scopeNameSettings } from './parsers';
import { severityParser, severitySettings, traceParser, traceSettings } from './parsers';
import { output, router, routerSettings } from './router';
import { timeParser, timeSettings } from './times';

const common = z.strictObject({
  id: z.string().optional(),
  output: output.optional(),
  if: condition.optional(),
  on_error: z.enum(['send', 'send_quiet', 'drop', 'drop_quiet']).default('send'),
});

export interface Operator extends z.output<typeof common> {
  id: string;
  /** The ids of all the operators that it can send an entry to. */
  outputs: string[];
  /** Gives `false` to drop the entry, or the id of the operator to send it to. */
  apply(entry: Entry): unknown;
}

/** Text that is `EXPR(field)` stands for that field. */
function valueSource(raw: unknown): (entry: Entry) => Value {
  if (typeof raw !== 'string' || !raw.includes('EXPR(')) {
    const value = Number.isSafeInteger(raw) ? BigInt(raw as number) : jsonValue(raw);
    return () => deepCopy(value);
  }
  const name = new RegExp(String.raw`^EXPR\((${FIELD_SYNTAX})\)$`).exec(raw)?.[1];
  if (name === undefined || /[()]/.test(name))
    throw new Error('EXPR() can only hold one field, such as EXPR(attributes.id)');
  const from = new Field(name);
  return (entry) => deepCopy(from.need(entry));
}

const fromTo = { from: field, to: field };

/** The Collector's other operators. With a warning, `parseSection` takes one out and leaves a hole in the list. */
const skipped = z
  .looseObject({
    // prettier-ignore
    type: z.enum([
      'assign_keys', 'container', 'file_output', 'json_array_parser', 'recombine', 'sanitize_utf8', 'stdout',
      'syslog_parser', 'unquote', 'uri_parser',
    ]),
  })
  .superRefine((given, context) => {
    const isWarning = given.output === undefined;
    const message = isWarning
      ? `${given.type} has no effect in Spanlight: entries pass it by`
      : `${given.type} is not supported, so it can't have an output`;
    context.addIssue({ code: 'custom', message, params: { isWarning } });
  });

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
  }
}

function toOperator(given: Settings): Operator {
  const routed = given.type === 'router' ? [...given.routes.map((route) => route.output), given.default] : [];
  const outputs = [given.output, ...routed].filter((id) => id !== undefined);
  return { ...given, id: given.id ?? given.type, outputs, apply: actionOf(given) };
}

function linked(withHoles: (Operator | undefined)[]): Operator[] {
  const list = withHoles.filter((operator) => operator !== undefined);
  for (const [index, { outputs }] of list.entries()) {
    const missing = outputs.find((wanted) => wanted && !list.slice(index + 1).some(({ id }) => id === wanted));
    if (missing) throw new Error(`the output "${missing}" is not the id of a later operator that has an effect`);
  }
  return list;
}

// A skipped operator always raises an issue, so it never gets as far as the transform.
const operator = z
  .discriminatedUnion('type', [supported, skipped])
  .transform(compiled((given) => toOperator(given as Settings)));

export const operatorList = z.array(operator.optional()).transform(compiled(linked));

/** Whether the entry is kept. */
export function applyOperators(
  operators: Operator[],
  entry: Entry,
  report: (cause: string, isKept: boolean) => void,
): boolean {
  let wanted: string | undefined;
  for (const operator of operators) {
    if (wanted && operator.id !== wanted) continue;
    wanted = operator.output;
    try {
      const outcome = (operator.if?.(entry) ?? true) ? operator.apply(entry) : undefined;
      if (outcome === false) return false;
      if (typeof outcome === 'string') wanted = outcome;
    } catch (error) {
      const isKept = operator.on_error.startsWith('send');
      if (!operator.on_error.endsWith('quiet')) report(`${operator.id}: ${messageOf(error)}`, isKept);
      if (!isKept) return false;
    }
  }
  return true;
}
