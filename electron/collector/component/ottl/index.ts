/**
 * OTTL, for components. Compile while the config is parsed, then run under an error mode:
 *
 *     config: z.strictObject({ error_mode: errorMode.default('ignore'), span: listOf(conditionIn('span')) })
 *     const policy = new ErrorPolicy(config.error_mode, logger);
 *     policy.firstMatch(config.span, { resource, scope, span });
 *     forEachTarget(batch, 'span', (target) => policy.firstMatch(config.span, target));
 */
export {
  compileCondition,
  compileStatement,
  compileValue,
  contextShownBy,
  inferContext,
  warnUnlessPathShowsContext,
} from './compile';
export type { Compiled, Condition, Statement } from './compile';
export { forEachTarget, itemTarget, resourceTarget, scopeTarget, SIGNAL_CONTEXTS } from './contexts';
export type { ContextName, Target } from './contexts';
export { defaultErrorMode, errorMode, ErrorPolicy, type ErrorMode } from './error-policy';
export { define, type Functions } from './functions/define';
export { hinted } from './hints';
export {
  conditionIn,
  contextAmong,
  listOf,
  neverHolds,
  noProfiles,
  orIssue,
  orSkipped,
  ottlText,
  textsOrGroups,
} from './schemas';
