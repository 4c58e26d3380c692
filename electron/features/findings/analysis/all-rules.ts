import { LEVELS, MAX_EXAMPLES } from './finding';
import type { Finding, Problem, Rule } from './finding';
import { brokenPropagation } from './rules/broken-propagation';
import { clockSkew } from './rules/clock-skew';
import { deprecatedAttribute } from './rules/deprecated-attribute';
import { highCardinality } from './rules/high-cardinality';
import { idInSpanName } from './rules/id-in-span-name';
import { inconsistentKey } from './rules/inconsistent-key';
import { missingParent } from './rules/missing-parent';
import { missingServiceName } from './rules/missing-service-name';
import { rejectedRequest } from './rules/rejected-request';
import { repeatedQuery } from './rules/repeated-query';
import { secretInTelemetry } from './rules/secret-in-telemetry';
import { sharedResource } from './rules/shared-resource';
import { wrongTimeUnit } from './rules/wrong-time-unit';
import { maskSecrets } from './secret-patterns';

/** Within a level, findings are listed in this order. */
const RULES = [
  secretInTelemetry,
  brokenPropagation,
  rejectedRequest,
  repeatedQuery,
  highCardinality,
  idInSpanName,
  missingServiceName,
  sharedResource,
  wrongTimeUnit,
  clockSkew,
  missingParent,
  inconsistentKey,
  deprecatedAttribute,
] as const;

/** All that the rules ask for. */
export type Evidence = (typeof RULES)[number] extends Rule<infer Needed> ? Needed : never;

const LONGEST_TEXT = 600;

/** Users' text as a finding shows it. It is masked before it is cut, since half a secret may match no pattern. */
export function shown(text: string): string {
  const masked = maskSecrets(text.slice(0, LONGEST_TEXT * 4));
  return masked.length > LONGEST_TEXT ? `${masked.slice(0, LONGEST_TEXT).toWellFormed()}…` : masked;
}

/** FNV-1a. Mutes are stored by id, so this must not change. */
function idOf(rule: string, subject: string[]): string {
  const text = JSON.stringify(subject.map(shown));
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return `${rule}-${(hash >>> 0).toString(16).padStart(8, '0')}`;
}

function findingOf(
  { id: rule, level }: Rule<Evidence>,
  { subject, ...problem }: Problem,
  mostExamples: number,
): Finding {
  const examples = [...new Map(problem.examples.map((each) => [`${each.key} ${each.note}`, each])).values()];
  return {
    id: idOf(rule, subject),
    rule,
    level,
    ...problem,
    title: shown(problem.title),
    detail: problem.detail && shown(problem.detail),
    services: problem.services.map(shown),
    why: shown(problem.why),
    fix: shown(problem.fix),
    examples: examples.slice(0, mostExamples).map(({ key, note }) => ({ key, note: note && shown(note) })),
  };
}

/** The most serious first. The order does not depend on counts, so rows stay put as data arrives. */
export function runRules(evidence: Evidence, mostExamples = MAX_EXAMPLES): Finding[] {
  const nameOf = ({ subject }: Problem): string => subject.join(' ');
  const findings = RULES.flatMap((rule: Rule<Evidence>) =>
    rule
      .find(evidence)
      .sort((a, b) => nameOf(a).localeCompare(nameOf(b), 'en'))
      .map((problem) => findingOf(rule, problem, mostExamples)),
  );
  return [...new Map(findings.map((finding) => [finding.id, finding])).values()].sort(
    (a, b) => LEVELS.indexOf(b.level) - LEVELS.indexOf(a.level),
  );
}

export const isFindingId = (text: string): boolean =>
  RULES.some(({ id }) => id === /^(.*)-[0-9a-f]{8}$/.exec(text)?.[1]);
