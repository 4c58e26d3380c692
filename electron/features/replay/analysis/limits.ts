export const MAX_RECORD_LENGTH = 4 * 2 ** 20;
