import { groupBy } from '../../../../shared/group-by';
import { code, counted, distinctSorted, listed, totalCount, unitOf } from '../finding';
import type { Problem, Rule } from '../finding';
import type { KeyUse } from '../key-use';
import { currentNamesAdvice } from '../libraries';
import { SUCCESSORS } from '../renamed-attributes';

const renaming = (attribute: string): string =>
  `${attribute} is now ${listed(SUCCESSORS.get(attribute) ?? [], 'disjunction')}`;

const shared = (uses: KeyUse[]): Pick<Problem, 'services' | 'unit' | 'why' | 'examples'> => ({
  services: distinctSorted(uses.map(({ service }) => service)),
  unit: unitOf(uses),
  why: 'Dashboards and queries written for the current semantic conventions miss records that use a retired name.',
  examples: uses.map(({ key }) => ({ key })),
});

/** One setting or upgrade mends all that a library sends. */
function ofLibrary([library, uses]: [string, KeyUse[]]): Problem {
  const byAttribute = groupBy(uses, ({ attribute }) => attribute);
  const attributes = [...byAttribute.keys()].sort();
  const versions = distinctSorted(uses.map(({ libraryVersion }) => libraryVersion)).join(', ');
  return {
    ...shared(uses),
    subject: ['library', library],
    title: `${`${library} ${versions}`.trim()} sends ${counted(attributes.length, 'retired attribute name')}`,
    detail: attributes.map(renaming).join('\n'),
    // A record may have several of them.
    count: Math.max(...Array.from(byAttribute.values(), totalCount)),
    fix: currentNamesAdvice(library, attributes),
  };
}

/** On a resource, or from a scope with no name. */
function ofAttribute([attribute, uses]: [string, KeyUse[]]): Problem {
  const successors = listed((SUCCESSORS.get(attribute) ?? []).map(code), 'disjunction');
  return {
    ...shared(uses),
    subject: [attribute],
    title: renaming(attribute),
    count: totalCount(uses),
    fix: `Send ${successors} instead. If a library sets it, upgrade the library; some switch only when ${code('OTEL_SEMCONV_STABILITY_OPT_IN')} is set.`,
  };
}

export const deprecatedAttribute: Rule<{ keyUses: KeyUse[] }> = {
  id: 'deprecated-attribute',
  level: 'info',
  find({ keyUses }) {
    const placeOf = ({ service, signal, library }: KeyUse, attribute: string): string =>
      JSON.stringify([service, signal, library, attribute]);
    const sent = groupBy(keyUses, (use) => placeOf(use, use.attribute));
    const countOf = (use: KeyUse, attribute: string): number => totalCount(sent.get(placeOf(use, attribute)) ?? []);
    // Sending both names is how the conventions say to migrate.
    const isLeftBehind = (use: KeyUse): boolean =>
      SUCCESSORS.get(use.attribute)?.every((successor) => countOf(use, successor) < countOf(use, use.attribute)) ??
      false;
    const retired = keyUses.filter(isLeftBehind);
    const [named, unnamed] = [retired.filter(({ library }) => library), retired.filter(({ library }) => !library)];
    return [
      ...Array.from(
        groupBy(named, ({ library }) => library),
        ofLibrary,
      ),
      ...Array.from(
        groupBy(unnamed, ({ attribute }) => attribute),
        ofAttribute,
      ),
    ];
  },
};
