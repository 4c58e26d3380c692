/** What a component's schema may know of the config around it, and how it remarks on a value that it accepts. */
import type { z } from 'zod';
import type { Surroundings } from './surroundings';

/** The release whose behaviour Spanlight has, where the user names none. */
export const REFERENCE_VERSION = '0.158';

export const COLLECTOR_VERSION = /^v?\d{1,3}\.\d{1,3}(\.\d+)?$/;

export interface Reading {
  /** That of the user's own Collector. */
  collectorVersion?: string;
  featureGates?: ReadonlySet<string>;
  rehearse?: boolean;
  /** Only in a rehearsal. */
  surroundings?: Surroundings;
  /** Libraries that the config needs, and that must have loaded before it runs. */
  loading?: Promise<unknown>[];
}

export interface Remark {
  message: string;
  /** For a part that a rehearsal leaves out: says so in a sentence. */
  substitution?: string;
}

let current: Reading = {};
let heard: ReadonlySet<string> = new Set();

/** Schemas are built once and parse at once, so they are told through this. `remarks` are not made again. */
export function whileReading<T>(reading: Reading, remarks: ReadonlySet<string>, parse: () => T): T {
  const outer = [current, heard] as const;
  [current, heard] = [reading, remarks];
  try {
    return parse();
  } finally {
    [current, heard] = outer;
  }
}

/** For use in a schema's transform or refinement. */
export const currentReading = (): Reading => current;

function rankOf(version: string): number {
  const [major = 0, minor = 0] = version.replace(/^v/, '').split('.').map(Number);
  return major * 1000 + minor;
}

/** For use in a schema: whether the user's Collector is older than `version`. Undefined if they have named none. */
export function collectorIsBefore(version: string): boolean | undefined {
  return current.collectorVersion === undefined ? undefined : rankOf(current.collectorVersion) < rankOf(version);
}

/** A warning at `path` that, unlike `noEffect`, keeps the value. `subject` tells it from others with its message. */
export function remark(issues: z.RefinementCtx, path: PropertyKey[], said: Remark, subject = ''): void {
  const id = `${said.message} ${subject}`;
  if (heard.has(id)) return;
  issues.addIssue({
    code: 'custom',
    path,
    message: said.message,
    params: { remarkId: id, substitution: said.substitution },
  });
}

export const wouldNotStart = (reason: string): string => `a Collector would not start: ${reason}`;

/** The warning for something that Spanlight has from a release after the reference version. */
export function fromLaterVersion(feature: string): string {
  const isLater =
    current.collectorVersion !== undefined && rankOf(current.collectorVersion) > rankOf(REFERENCE_VERSION);
  return isLater
    ? `${feature} came after version ${REFERENCE_VERSION}; check that your Collector has it`
    : wouldNotStart(`${feature} came after version ${REFERENCE_VERSION}`);
}
