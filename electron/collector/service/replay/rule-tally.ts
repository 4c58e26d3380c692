import { deepCopy } from '../../../otlp/clone';
import type { Target } from '../../component/ottl';
import type { Rule, RuleKind, RuleWatcher } from '../../component/rules';
import { isSame } from './changed-fields';

export interface RuleCount {
  component: string;
  kind: RuleKind;
  text: string;
  context?: string;
  tries: number;
  matches: number;
  failures: number;
  /** A statement without `where` always runs, so it is judged by whether it ever changed anything. */
  hasEffect: boolean;
}

/** All that a statement can edit. A metric's other points are not its to edit, and would cost their number squared. */
function editablePart({ resource, scope, span, log, metric, datapoint, group, scoped, cache }: Target): unknown[] {
  const shown = metric && datapoint ? { ...metric, data: { ...metric.data, points: [datapoint] } } : metric;
  return [
    resource,
    scope,
    span,
    log,
    shown,
    group?.schemaUrl,
    scoped?.schemaUrl,
    scoped?.items.length,
    cache?.entries ?? [],
  ];
}

/** Counts the matches of every rule. A component that is in several pipelines has one count for each of its rules. */
export class RuleTally {
  private readonly counts = new Map<string, RuleCount>();

  list(): RuleCount[] {
    return [...this.counts.values()];
  }

  /** For one instance of the component. */
  watcherFor(component: string): NonNullable<RuleWatcher['watchRule']> {
    const taken = new Set<string>();
    return (kind, rule) => {
      const { text, context } = rule;
      // A rule that is written twice is two rules.
      let key = JSON.stringify([component, kind, context, text]);
      while (taken.has(key)) key += '+';
      taken.add(key);
      const count = this.counts.get(key) ?? {
        component,
        kind,
        text,
        context,
        tries: 0,
        matches: 0,
        failures: 0,
        hasEffect: false,
      };
      this.counts.set(key, count);
      return { ...rule, run: counting(rule, count) };
    };
  }
}

function counting(rule: Rule, count: RuleCount): Rule['run'] {
  return (...input) => {
    const target = count.kind === 'statement' && !count.hasEffect ? (input[0] as Target | undefined) : undefined;
    const before = target && deepCopy(editablePart(target));
    count.tries++;
    try {
      const result = rule.run(...input);
      if (result) count.matches++;
      if (result) count.hasEffect ||= !target || !isSame(before, editablePart(target));
      return result;
    } catch (error) {
      count.failures++;
      throw error;
    }
  };
}
