import type { ReactNode } from 'react';

export interface Command {
  group: string;
  label: string;
  detail?: string;
  /** The key that does the same. */
  shortcut?: string;
  icon: ReactNode;
  run: () => void;
}

/** Lower is better. Undefined unless the command has every word. */
function rankOf({ label, detail = '', group }: Command, words: string[]): number | undefined {
  const name = label.toLowerCase();
  const tests = [
    () => name === words.join(' '),
    () => name.startsWith(words.join(' ')),
    () => words.every((word) => name.split(/[^\p{L}\p{N}]+/u).some((part) => part.startsWith(word))),
    () => words.every((word) => name.includes(word)),
    () => words.every((word) => `${name} ${detail} ${group}`.toLowerCase().includes(word)),
  ];
  const rank = tests.findIndex((passes) => passes());
  return rank === -1 ? undefined : rank;
}

/** The best match first, with each group kept together. */
export function matchCommands(commands: Command[], text: string): Command[] {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const ranked = commands
    .flatMap((command) => {
      const rank = rankOf(command, words);
      return rank === undefined ? [] : { command, rank };
    })
    .sort((a, b) => a.rank - b.rank)
    .map(({ command }) => command);
  const groups = [...new Set(ranked.map(({ group }) => group))];
  return ranked.sort((a, b) => groups.indexOf(a.group) - groups.indexOf(b.group));
}
