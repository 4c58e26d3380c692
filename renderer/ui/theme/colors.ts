const SERIES_COLORS = 12;
const STORAGE_KEY = 'service-colors';
const MOST_REMEMBERED = 500;

function loadServices(): string[] {
  try {
    const stored: unknown = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '[]');
    return Array.isArray(stored) && stored.length < MOST_REMEMBERED ? stored.map(String) : [];
  } catch {
    return [];
  }
}

const serviceIndexes = new Map(loadServices().map((service, index) => [service, index]));

export const seriesColor = (index: number): string => `var(--series-${index % SERIES_COLORS})`;

/** Colours are dealt in order and remembered: hashing names would give two of five services one colour too often. */
export function serviceColor(service: string): string {
  const index = serviceIndexes.get(service) ?? serviceIndexes.size;
  if (!serviceIndexes.has(service)) {
    serviceIndexes.set(service, index);
    const names = [...serviceIndexes.keys()].map((name) => name.slice(0, 200));
    if (index < MOST_REMEMBERED) localStorage.setItem(STORAGE_KEY, JSON.stringify(names));
  }
  return seriesColor(index);
}
