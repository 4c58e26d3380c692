import { groupBy } from '../../../../shared/group-by';
import { code, distinctSorted, listed, totalCount, unitOf } from '../finding';
import type { Problem, Rule } from '../finding';
import type { KeyUse } from '../key-use';
import { languageOf } from '../libraries';

/** The conventions let these hold any type. */
const ANY_TYPE = /^(?:feature_flag\.result\.value$|gen_ai\.|db\.(?:query|operation)\.parameter\.)/;

const lettersOf = (attribute: string): string => attribute.toLowerCase().replace(/(?<=[^._ -])[._ -](?=[^._ -])/g, '');

/** Prometheus and StatsD respell the keys of metrics and make text of their values, so those stay apart. */
const familyOf = ({ signal, service }: KeyUse): string => (signal === 'metrics' ? `metrics of ${service}` : '');

/** A key without a namespace, such as `type`, may mean something else in each service, and in each metric. */
const isLocal = ({ attribute }: KeyUse): boolean => !attribute.includes('.');
const ownerOf = (use: KeyUse): string => familyOf(use) || (isLocal(use) ? use.service : '');

const hasOneType = (use: KeyUse): boolean =>
  use.type !== 'empty' && !ANY_TYPE.test(use.attribute) && !(use.signal === 'metrics' && isLocal(use));

/** The groups in which `variantOf` differs, each as its variants with the commonest first. */
function conflicts(uses: KeyUse[], groupOf: (use: KeyUse) => string[], variantOf: (use: KeyUse) => string): Conflict[] {
  return [...groupBy(uses, (use) => JSON.stringify(groupOf(use))).values()].flatMap((group) => {
    const variants = [...groupBy(group, variantOf)].sort(([, a], [, b]) => totalCount(b) - totalCount(a));
    if (variants.length < 2) return [];
    const shared = {
      subject: groupOf(group[0]),
      services: distinctSorted(group.map(({ service }) => service)),
      count: totalCount(group),
      unit: unitOf(group),
      examples: variants.map(([variant, [{ key }]]) => ({ key, note: variant })),
    };
    const strays = variants.slice(1).flatMap(([, stray]) => stray);
    return [{ attribute: group[0].attribute, variants: variants.map(([variant]) => variant), strays, shared }];
  });
}

interface Conflict {
  attribute: string;
  variants: string[];
  /** The uses of all variants but the commonest. */
  strays: KeyUse[];
  shared: Omit<Problem, 'title' | 'why' | 'fix'>;
}

/** Where only official libraries stray, there is nothing to change in the user's own code. */
function libraryFix(strays: KeyUse[]): string | undefined {
  const libraries = distinctSorted(strays.map(({ library }) => library));
  if (!libraries.every(languageOf)) return undefined;
  return `The rarer form comes from ${listed(libraries.map(code))}, not from your code. Upgrade, or mute this until a version mends it.`;
}

function spellings(uses: KeyUse[]): Problem[] {
  const groupOf = (use: KeyUse): string[] => ['spelling', familyOf(use), lettersOf(use.attribute)];
  return conflicts(uses, groupOf, ({ attribute }) => attribute).map(({ variants, strays, shared }) => ({
    ...shared,
    title: `One key is spelt ${listed(variants)}`,
    why: 'A search or a grouping by one spelling silently misses the records that have another.',
    fix:
      libraryFix(strays) ??
      `Use one spelling everywhere. ${code(variants[0] ?? '')} is the commonest here; the conventions write keys in lower case, with dots and underscores.`,
  }));
}

function types(uses: KeyUse[]): Problem[] {
  const groupOf = (use: KeyUse): string[] => ['type', ownerOf(use), use.attribute];
  return conflicts(uses.filter(hasOneType), groupOf, ({ type }) => type).map(
    ({ attribute, variants, strays, shared }) => ({
      ...shared,
      title: `${attribute} is sent as ${listed(variants)}`,
      why: 'Comparisons miss the values of the other type, and a backend with a schema may reject them.',
      fix:
        libraryFix(strays) ??
        `Convert the value where ${code(attribute)} is set, so that it always has one type. Here it is most often of type ${variants[0]}.`,
    }),
  );
}

export const inconsistentKey: Rule<{ keyUses: KeyUse[] }> = {
  id: 'inconsistent-key',
  level: 'info',
  find: ({ keyUses }) => [...spellings(keyUses), ...types(keyUses)],
};
