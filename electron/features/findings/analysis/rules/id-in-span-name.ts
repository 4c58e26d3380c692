import { groupBy } from '../../../../shared/group-by';
import { counted, distinctSorted, totalCount } from '../finding';
import type { Problem, Rule } from '../finding';
import type { Rewrite } from './repeated-query';

const UUID_OR_HASH = String.raw`\b[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}\b|\b[0-9a-fA-F]{16,}\b`;
const QUERY = String.raw`\?[\w.%\[\]-]+=\S*`;
const URL_START = 'https?://';

/** These make a template of a name. */
export const NAME_REWRITES: Rewrite[] = [
  [QUERY, '?{query}'],
  [UUID_OR_HASH, '{id}'],
  [String.raw`/(?:\d+|[A-Z]*\d[0-9A-Z]{5,}|[A-Z]{4,}\d[0-9A-Z]+)\b`, '/{id}'],
  [String.raw`([ #=_-]|[a-z]{3}s?:)\d{4,}\b`, String.raw`\1{id}`],
];

/** No other name can have an id. */
export const SUSPECT_NAME = String.raw`/\d|\d{4}|[A-Z]\d|${UUID_OR_HASH}|${QUERY}|${URL_START}`;

/** A service's span names that share a template. */
export interface NameFamily {
  service: string;
  template: string;
  /** One of the names. */
  name: string;
  names: number;
  /** The most that one process sent. An id that changes only at a restart names a database or a host. */
  namesInProcess: number;
  count: number;
  keys: number[];
}

type Families = [NameFamily, ...NameFamily[]];

const nameCount = (families: Families): number => families.reduce((sum, { names }) => sum + names, 0);

/** A number may be a version, a year or a port, until it is seen to vary. */
const MIN_VARIANTS = 3;
const SURELY_DATA = new RegExp(`${UUID_OR_HASH}|${QUERY}`);

const isRawUrl = (name: string): boolean => new RegExp(URL_START).test(name) && !/\{|\/:/.test(name);

/** A name that never varies makes one operation, whatever it looks like. */
function holdsData(families: Families): boolean {
  const [{ name }] = families;
  if (families.some((family) => SURELY_DATA.test(family.name) && family.namesInProcess > 1)) return true;
  return (isRawUrl(name) || !SURELY_DATA.test(name)) && nameCount(families) >= MIN_VARIANTS;
}

/** Raw URLs differ in words too, and one change mends all that a service sends. */
const subjectOf = ({ service, name, template }: NameFamily): string[] => [service, isRawUrl(name) ? 'URLs' : template];

function problemOf(families: Families): Problem {
  const [first] = families;
  const { service, template, name } = first;
  return {
    subject: subjectOf(first),
    title: `Span names in ${service} hold ${isRawUrl(name) || template.includes('{query}') ? 'raw URLs' : 'ids'}`,
    detail: distinctSorted(families.map((family) => family.template))[0],
    services: [service],
    count: totalCount(families),
    unit: 'span',
    why: `Spans are grouped by name, so every new value makes an operation of its own, with no useful rate or percentile (${counted(nameCount(families), 'name')} so far).`,
    fix: 'Name the span after its route or action, such as `GET /users/{id}`, and put the id or URL in an attribute, such as `url.full`.',
    examples: families.flatMap(({ keys }) => keys.map((key) => ({ key }))),
  };
}

export const idInSpanName: Rule<{ nameFamilies: NameFamily[] }> = {
  id: 'id-in-span-name',
  level: 'warning',
  find: ({ nameFamilies }) =>
    [...groupBy(nameFamilies, (family) => JSON.stringify(subjectOf(family))).values()].filter(holdsData).map(problemOf),
};
