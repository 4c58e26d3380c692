/** Warnings about a line that compiles. They come from all over the parser and the compiler. */
import { fromLaterVersion, wouldNotStart } from '../schema/reading';

let listener: Set<string> | undefined;

export function collectWarnings<T>(warnings: Set<string>, compile: () => T): T {
  const outer = listener;
  listener = warnings;
  try {
    return compile();
  } finally {
    listener = outer;
  }
}

/** Does nothing while telemetry flows. */
export const warn = (message: string): void => void listener?.add(message);

export const warnRefused = (reason: string): void => warn(wouldNotStart(reason));
export const warnTooNew = (feature: string): void => warn(fromLaterVersion(feature));
export const warnAlwaysFails = (reason: string): void => warn(`fails on every item, as in the Collector: ${reason}`);
