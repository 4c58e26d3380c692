/** The `--series-N` tokens in the order that they are dealt: each hue once, before a second shade of any. */
const TOKENS = [0, 3, 5, 6, 1, 2, 8, 7, 11, 4, 10, 9];
const DISTINCT_HUES = 8;
const STORAGE_KEY = 'service-colors';
const MOST_REMEMBERED = 500;
const LONGEST_NAME = 200;

export const seriesColor = (index: number): string => `var(--series-${TOKENS[index % TOKENS.length]})`;

type Deal = [session: string, service: string, color: number];

const isDeal = (value: unknown): value is Deal =>
  Array.isArray(value) && value.map((part) => typeof part).join() === 'string,string,number';

/** Oldest first. Kept in the browser, so that tabs and reloads agree. */
function loadDeals(): Deal[] {
  try {
    const stored: unknown = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '[]');
    return Array.isArray(stored) ? stored.filter(isDeal) : [];
  } catch {
    return [];
  }
}

let session = '';
const colors = new Map<string, number>();

/** Only the services of one session sit together, so those of other projects use up no colours. */
export function dealColorsIn(id: string): void {
  if (id !== session) colors.clear();
  session = id;
}

/** The colour that the service had before, if that is still free, and else the first that is. */
function deal(service: string): number {
  const deals = loadDeals();
  const here = deals.filter(([id]) => id === session);
  const dealt = here.find(([, name]) => name === service);
  if (dealt) return dealt[2];
  const taken = new Set(here.map(([, , color]) => color));
  const before = deals.findLast(([, name, color]) => name === service && color < DISTINCT_HUES)?.[2];
  const color = [before, ...TOKENS.keys()].find((each) => each !== undefined && !taken.has(each)) ?? colors.size;
  localStorage.setItem(STORAGE_KEY, JSON.stringify([...deals, [session, service, color]].slice(-MOST_REMEMBERED)));
  return color;
}

/** Colours are dealt: hashing names would give two of five services one colour too often. */
export function serviceColor(service: string): string {
  const color =
    colors.get(service) ?? (colors.size < MOST_REMEMBERED ? deal(service.slice(0, LONGEST_NAME)) : colors.size);
  colors.set(service, color);
  return seriesColor(color);
}
