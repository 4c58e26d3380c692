export const MAX_SESSION_NAME_LENGTH = 200;

export const MIN_SIZE_CAP_MB = 10;
