export const DEFAULT_ROWS = 10_000;
export const MOST_ROWS = 100_000;
export const MOST_RESULT_MB = 16;
export const DEFAULT_SECONDS = 20;
export const MOST_SECONDS = 600;
/** Of the whole process that runs a query. */
export const MOST_MEMORY_MB = 1024;
export const LONGEST_QUERY = 100_000;
