/** The older `include` and `exclude` form, turned into conditions. */
import { z } from 'zod';
import { SEVERITY_NAMES } from '../../../otlp/severity';
import {
  compileProperties,
  matchProperties,
  selector,
  type CompiledProperties,
  type Matcher,
} from '../../component/matching/properties';
import { compiled } from '../../component/matching/regex';
import { attributeConditions, attributesMatcher, matchTypeFields, textMatcher } from '../../component/matching/values';
import { listOf, orSkipped, type Condition, type ContextName, type Target } from '../../component/ottl';
import { remark, wouldNotStart } from '../../component/schema/reading';
import { compileExpr } from './expr';

type Test = (target: Target) => boolean;

/** What a section matches, in each context that it says something about. */
type Section = Partial<Record<ContextName, Test>>;

const texts = z.array(z.string()).optional();

function itemTest<T>(matches: Matcher<T>, itemOf: (target: Target) => T | undefined): Test {
  return (target) => {
    const item = itemOf(target);
    return item !== undefined && target.scope !== undefined && matches(item, target.resource, target.scope);
  };
}

export const spanSection = matchProperties.transform(
  compiled((include: CompiledProperties): Section => {
    return { span: itemTest(selector('traces', { include }), ({ span }) => span) };
  }),
);

const expression = z.string().transform(
  (text, issues) =>
    orSkipped(
      issues,
      [],
      text,
      () => compileExpr(text),
      () => false,
    ) ?? z.NEVER,
);

/** As in the Collector, names and resources are two tests, either of which can drop a metric. */
export const metricSection = z
  .strictObject({
    ...matchTypeFields,
    match_type: z.enum(['strict', 'regexp', 'expr']).optional(),
    metric_names: texts,
    expressions: listOf(expression),
    resource_attributes: attributeConditions.optional(),
  })
  .superRefine(({ match_type: type, metric_names: names, expressions }, issues) => {
    const unused = type === 'expr' ? names?.length && 'metric_names' : expressions.length && 'expressions';
    if (unused) remark(issues, [unused], { message: 'has no effect with this match_type' }, unused);
  })
  .transform(
    compiled(({ match_type: given, metric_names: names, expressions, resource_attributes: attributes }): Section => {
      if (given === 'expr' && attributes?.length) throw new Error('resource_attributes needs strict or regexp');
      const type = given === 'expr' ? 'strict' : given;
      const matchesName = textMatcher(type, names);
      const matchesResource = attributesMatcher(type, attributes);
      const byName: Test = ({ metric }) => matchesName(metric?.name ?? '');
      const byExpression: Test = ({ metric }) => metric !== undefined && expressions.some((holds) => holds(metric));
      const [tests, test] = given === 'expr' ? [expressions, byExpression] : [names, byName];
      return {
        metric: tests?.length ? test : undefined,
        resource: attributes?.length ? ({ resource }) => matchesResource(resource.attributes) : undefined,
      };
    }),
  );

const severity = z
  .union([z.string(), z.int()])
  .superRefine((name, issues) => {
    if (typeof name === 'number') remark(issues, [], { message: wouldNotStart(`${name} needs quotes around it`) });
  })
  .transform(
    compiled((name: string | number) => {
      const number = /^\d+$/.test(String(name)) ? Number(name) : SEVERITY_NAMES.indexOf(String(name).toUpperCase());
      if (number >= 1 && number < SEVERITY_NAMES.length) return number;
      throw new Error(`"${name}" is not a severity such as INFO, WARN2 or 17`);
    }),
  );

export const logSection = z
  .strictObject({
    ...matchTypeFields,
    resource_attributes: attributeConditions.optional(),
    record_attributes: attributeConditions.optional(),
    severity_texts: texts,
    bodies: texts,
    severity_number: z
      .strictObject({ min: severity.default(0), match_undefined: z.boolean().default(false) })
      .optional(),
  })
  .transform(
    compiled((section): Section => {
      const { resource_attributes: resources, record_attributes: attributes, severity_texts, bodies } = section;
      if (!section.severity_number && ![resources, attributes, severity_texts, bodies].some((list) => list?.length))
        return {};
      const { matchers } = compileProperties({
        match_type: section.match_type,
        resources,
        attributes,
        log_severity_texts: severity_texts,
        log_bodies: bodies,
        log_severity_number: section.severity_number,
      });
      return { log: itemTest(matchers.logs, ({ log }) => log) };
    }),
  );

interface Sections {
  include?: Section | null;
  exclude?: Section | null;
}

/** Conditions that hold for what is to be dropped. */
export function sectionConditions(key: string, { include, exclude }: Sections): Condition[] {
  const conditionsOf = (section: Section, text: string, dropsWhen: boolean): Condition[] =>
    (Object.entries(section) as [ContextName, Test | undefined][]).flatMap(([context, test]) =>
      test ? [{ text, context, run: (target: Target) => test(target) === dropsWhen }] : [],
    );
  return [
    ...conditionsOf(include ?? {}, `does not match ${key}.include`, false),
    ...conditionsOf(exclude ?? {}, `matches ${key}.exclude`, true),
  ];
}
