/** Replaces the values in Redis commands with `?`. Keys stay, as do the arguments of commands that aren't listed. */

/** Given the arguments, says by its index whether one is a value. */
type ValueTest = (args: string[]) => (index: number) => boolean;

const only: (position: number) => ValueTest = (position) => () => (index) => index === position;
const every: (step: number, first: number) => ValueTest = (step, first) => () => (index) =>
  index >= first && (index - first) % step === 0;

const VALUES: [commands: string, test: ValueTest][] = [
  ['APPEND GETSET LPUSHX GEORADIUSBYMEMBER RPUSHX SET SETNX SISMEMBER ZRANK ZREVRANK ZSCORE', only(1)],
  ['HSETNX LREM LSET SETBIT SETEX PSETEX SETRANGE ZINCRBY SMOVE RESTORE', only(2)],
  ['LINSERT', only(3)],
  ['GEOADD', every(3, 3)],
  ['HSET HMSET', every(2, 2)],
  ['MSET MSETNX', every(2, 1)],
  ['CONFIG', (args) => only(args[0]?.toUpperCase() === 'SET' ? 2 : -1)(args)],
  [
    'BITFIELD',
    (args) => {
      const set = args.findIndex((arg, index) => index > 0 && arg.toUpperCase() === 'SET');
      return only(set < 0 ? -1 : set + 3)(args);
    },
  ],
  [
    'ZADD',
    (args) => {
      const score = args.findIndex((arg, index) => index > 0 && !['NX', 'XX', 'CH', 'INCR'].includes(arg));
      return every(2, score < 0 ? Infinity : score + 1)(args);
    },
  ],
];
const TESTS = new Map(VALUES.flatMap(([commands, test]) => commands.split(' ').map((command) => [command, test])));

/** Commands that keep so many arguments, with one `?` for the rest. */
const KEPT_ARGUMENTS = new Map([
  ['AUTH', 0],
  ...'GEOHASH GEOPOS GEODIST LPUSH RPUSH SREM ZREM SADD'.split(' ').map((command) => [command, 1] as const),
]);

const WORD_OR_BREAK = /\n|(?:"[^"\\]*(?:\\[^][^"\\]*)*"?|\\[^\n]?|[^ \n"\\]+)+/g;

function sanitizeCommand([command = '', ...args]: string[]): string {
  const kept = KEPT_ARGUMENTS.get(command.toUpperCase()) ?? Infinity;
  if (args.length > kept) return [command, ...args.slice(0, kept), '?'].join(' ');
  const isValue = TESTS.get(command.toUpperCase())?.(args);
  return [command, ...args.map((arg, index) => (isValue?.(index) ? '?' : arg))].join(' ');
}

export function sanitizeRedis(text: string): string {
  const commands: string[][] = [[]];
  for (const word of text.trim().match(WORD_OR_BREAK) ?? []) {
    if (word === '\n') commands.push([]);
    else commands.at(-1)?.push(word);
  }
  return commands
    .filter((words) => words.length > 0)
    .map(sanitizeCommand)
    .join('\n');
}
