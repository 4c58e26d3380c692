/** What a folder or a zip holds besides the user's files: `.git`, `.DS_Store` and the like. */
export const isHiddenPath = (path: string): boolean => /(?:^|\/)(?:\.[^./]|__MACOSX\/)/.test(path);

/** The name for a session of these files or folders. */
export const importName = ([first = '', ...others]: string[]): string =>
  others.length > 0 ? `${first} and ${others.length} more` : first;
