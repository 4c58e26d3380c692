/** The scope of the records that `spanlight exec` makes from a command's output. */
export const CAPTURE_SCOPE = 'spanlight.exec';
export const STREAM_ATTRIBUTE = 'log.iostream';
