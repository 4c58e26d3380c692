/** The cases in which Spanlight does not copy a quirk of the Collector, with the warning that the config gets. */
export const WARNED_OF: Record<string, RegExp> = {
  'transform-exp-to-hist-upper': /no bucket above the last bound/,
  'ottl-metrics-convert-exponential-histogram-to-histogram-1': /no bucket above the last bound/,
  'ottl-metrics-convert-exponential-histogram-to-histogram-2': /no bucket above the last bound/,
  'ottl-metrics-convert-exponential-histogram-to-histogram-3': /no bucket above the last bound/,
  'ottl-metrics-convert-exponential-histogram-to-histogram-5': /rising order/,
  'ottl-metrics-read-9': /empty value in place of bucket_counts/,
  'ottl-editors-replace-pattern-24': /panics/,
  'ottl-editors-replace-pattern-25': /panics/,
  'ottl-editors-replace-pattern-37': /panics/,
};

/** These are expected to fail. Take a case off the list when it is mended. */
export const STILL_DIFFERENT: string[] = [];
