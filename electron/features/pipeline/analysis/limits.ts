export const MAX_CONFIG_LENGTH = 1_000_000;
