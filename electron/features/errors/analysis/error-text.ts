/** Without its package or module. */
export const shortType = (type: string): string => /[^.\\:$*]*$/.exec(type)?.[0] ?? '';

export const firstLine = (text: string): string => /^.*/.exec(text.trimStart())?.[0].trimEnd() ?? '';
