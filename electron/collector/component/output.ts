/** The one way out for telemetry that a component prints. */

type Stream = 'stdout' | 'stderr';

/** Control characters but the tab, and the marks that reverse the direction of text. */
const UNPRINTABLE = /[^\P{Cc}\t]|[\u202a-\u202e\u2066-\u2069]/gu;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r' };

export function isStream(path: string | undefined): path is Stream {
  return path === 'stdout' || path === 'stderr';
}

/** Resolves once the streams have taken the lines. Nothing in a line can steer the terminal, or pose as another line. */
export async function writeOutput(streams: Stream[], lines: string[]): Promise<void> {
  const text = lines.map((line) => `${line.replace(UNPRINTABLE, escaped)}\n`).join('');
  for (const stream of streams) await new Promise((resolve) => process[stream].write(text, resolve));
}

function escaped(character: string): string {
  return SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
