/** Lets a replay learn which of a component's rules ever match. */

export type RuleKind = 'condition' | 'statement' | 'policy' | 'pattern' | 'action' | 'route';

export interface Rule {
  /** As the user would know it in the config. */
  text: string;
  /** For OTTL: what it runs on. */
  context?: string;
  /** It has matched when the result is truthy. */
  run(...input: never[]): unknown;
}

export interface RuleWatcher {
  /** Only in a replay. Gives a copy of the rule that counts its matches. */
  watchRule?: <R extends Rule>(kind: RuleKind, rule: R) => R;
}

/** Call it from `create`, and run what it returns. Outside a replay those are the rules themselves. */
export function watched<R extends Rule>({ watchRule }: RuleWatcher, kind: RuleKind, rules: R[]): R[] {
  return watchRule ? rules.map((rule) => watchRule(kind, rule)) : rules;
}
