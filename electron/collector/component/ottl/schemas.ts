/** Config schemas that compile OTTL, so that a mistake is an issue at its own path. */
import { z } from 'zod';
import { currentReading, remark, wouldNotStart } from '../schema/reading';
import { noEffect } from '../schema/schemas';
import { compileCondition, inferContext, type Condition } from './compile';
import { contextNamed, type ContextName } from './contexts';
import { OttlError } from './error';
import type { Functions } from './functions/define';
import { hinted } from './hints';
import { collectWarnings } from './warnings';

const SHOWN_LENGTH = 120;

/** Starts the warning for a line that does not compile. */
export const SKIPPED_LINE = 'is skipped in this rehearsal, and an error outside one: ';

/** For use in a transform: the result of `compile`, or undefined after adding its error as an issue at `path`. */
export function orIssue<T>(
  issues: z.RefinementCtx,
  path: PropertyKey[],
  compile: () => T,
  subject = '',
): T | undefined {
  const warnings = new Set<string>();
  try {
    const result = collectWarnings(warnings, compile);
    for (const message of warnings) remark(issues, path, { message }, subject);
    return result;
  } catch (error) {
    if (!(error instanceof OttlError)) throw error;
    issues.addIssue({ code: 'custom', path, message: error.message });
    return undefined;
  }
}

/** As `orIssue`, for one line of OTTL. A rehearsal marks a line that does not compile, and goes on with `standIn`. */
export function orSkipped<T>(
  issues: z.RefinementCtx,
  path: PropertyKey[],
  text: string,
  compile: () => T,
  standIn: T,
): T | undefined {
  const compileOrSkip = (): T => {
    try {
      return compile();
    } catch (error) {
      if (!(error instanceof OttlError) || !currentReading().rehearse) throw error;
      const message = SKIPPED_LINE + error.message;
      const shown = text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}…` : text;
      remark(
        issues,
        path,
        { message, substitution: `Skips a line that can't run (${error.message}): ${shown}.` },
        text,
      );
      return standIn;
    }
  };
  return orIssue(issues, path, compileOrSkip, text);
}

/** Stands in for a condition that is skipped. */
export const neverHolds = (text: string): Condition => ({ text, context: 'resource', run: () => false });

/** YAML reads a bare `true` as a bool. */
export const ottlText = z.preprocess((raw, issues) => {
  if (typeof raw !== 'boolean') return raw;
  remark(issues, [], { message: wouldNotStart(`${raw} needs quotes around it`) });
  return String(raw);
}, z.string());

/** A condition in the given context, or in whichever of the given contexts its paths show. */
export function conditionIn(where: ContextName | readonly ContextName[], extra?: Functions): z.ZodType<Condition> {
  const schema = ottlText.transform((text, issues) => {
    const contextOf = (): ContextName =>
      typeof where === 'string' ? where : inferContext({ conditions: [text] }, where, extra);
    return orSkipped(issues, [], text, () => compileCondition(text, contextOf(), extra), neverHolds(text)) ?? z.NEVER;
  });
  return hinted(schema, { contexts: [where].flat(), functions: extra });
}

/** The value of a `context` key. */
export function contextAmong(candidates: readonly ContextName[]): z.ZodType<ContextName> {
  return z.preprocess((raw, issues) => {
    if (raw === 'instrumentation_scope') remark(issues, [], { message: wouldNotStart('the context is named scope') });
    return typeof raw === 'string' ? (contextNamed(raw.toLowerCase()) ?? raw) : raw;
  }, z.enum(candidates));
}

/** A list that may be left out or left empty. */
export function listOf<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);
}

/** A list of lines of OTTL, or of groups with options. A union would hide the issues of the style that is meant. */
export function textsOrGroups<T>(texts: z.ZodType<T[]>, groups: z.ZodType<T[]>): z.ZodType<T[]> {
  const parse = (raw: unknown, issues: z.RefinementCtx): T[] => {
    if (raw === null) remark(issues, [], { message: wouldNotStart('an empty list is written []') });
    const areGroups = Array.isArray(raw) ? raw.map((entry) => typeof entry === 'object') : [];
    if (new Set(areGroups).size > 1) {
      const hint = 'a line that holds ": " needs quotes around it in YAML';
      issues.addIssue({ code: 'custom', message: `the list mixes lines of OTTL and groups; ${hint}` });
      return z.NEVER;
    }
    const result = (areGroups[0] ? groups : texts).safeParse(raw);
    for (const issue of result.error?.issues ?? []) issues.addIssue({ ...issue });
    return result.data ?? [];
  };
  const schema = z.unknown().transform(parse).default([]).describe('list of OTTL lines, or of groups');
  return hinted(schema, { forms: [texts, groups] });
}

export const noProfiles = noEffect('has no effect, since Spanlight takes no profiles');
