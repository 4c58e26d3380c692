/** Which errors are one problem. */
import { patternText, shapeOf } from '../../../formats/log-text/pattern-text';
import { groupBy } from '../../../shared/group-by';
import { groupByPattern } from '../../logs/analysis/patterns';
import { shortType } from './error-text';
import type { Fault } from './fault';

/** A file has many functions without a name, and only their lines, which move, tell them apart. */
const NAMELESS = /^(?:(?:\w+\.)?<(?:anonymous|module|lambda)>)? /;

const ownPattern = (text: string): string => patternText(shapeOf(text));

/** The faults have one type and one file. Those of one line stay together, and the message links a line that moved. */
function byLineOrPattern(faults: Fault[]): [string, Fault[]][] {
  const lines = [...groupBy(faults, ({ frame }) => frame?.location).values()];
  return Array.from(
    groupByPattern(lines, ([{ gist }]) => gist),
    ([pattern, same]) => [pattern, same.flat()],
  );
}

function split(alike: [Fault, ...Fault[]]): Iterable<[string, Fault[]]> {
  const [{ place, isUnexplained }] = alike;
  // The words of an operation's name are not data, however many operations fail.
  if (isUnexplained) return groupBy(alike, ({ gist }) => ownPattern(gist));
  if (place === '') return groupByPattern(alike, ({ gist }) => gist);
  return NAMELESS.test(place) ? byLineOrPattern(alike) : [['', alike]];
}

/** Gives each fault the key of its group: its type and the app's own top frame, or else its message's pattern. */
export function groupKeys(faults: Iterable<Fault>): Map<Fault, string> {
  const keys = new Map<Fault, string>();
  const kindOf = ({ type, place, isUnexplained }: Fault): string => [shortType(type), place, isUnexplained].join('\n');
  for (const [kind, alike] of groupBy(faults, kindOf)) {
    for (const [pattern, same] of split(alike)) for (const fault of same) keys.set(fault, `${kind}\n${pattern}`);
  }
  return keys;
}

/** Drops the faults that differ from another only in plain data, and so add nothing to a comparison. */
export function representatives(faults: Iterable<Fault>): Fault[] {
  const idOf = ({ type, frame, gist, isUnexplained }: Fault): string =>
    [type, frame?.name, frame?.location, isUnexplained, ownPattern(gist)].join('\n');
  return Array.from(groupBy(faults, idOf).values(), ([first]) => first);
}

/** Those of `faults` that would share a group with one of `earlier`. Both are grouped at once, so that patterns agree. */
export function seenBefore(faults: Fault[], earlier: Fault[]): Set<Fault> {
  const keys = groupKeys([...earlier, ...faults]);
  const known = new Set(earlier.map((fault) => keys.get(fault)));
  return new Set(faults.filter((fault) => known.has(keys.get(fault))));
}
