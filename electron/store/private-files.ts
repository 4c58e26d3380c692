/** What Spanlight stores is for its owner alone, whatever the umask and the mode of the data folder. */

export const PRIVATE_FILE = 0o600;
