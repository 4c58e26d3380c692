/** Replaces the literals of a SQL statement, and the digits in its names, with `?`. Comments stay, as in the Collector. */

function tokensOf(isMySql: boolean): RegExp {
  const text = (quote: string): string => String.raw`${quote}[^${quote}\\]*(?:\\[^][^${quote}\\]*)*[${quote}\\]?`;
  const quotedName = (quote: string): string => `${quote}[^${quote}]*${quote}`;
  const nameQuote = isMySql ? '`' : '"';
  const alternatives = [
    String.raw`(?<word>true|false|null)(?=[(),;.:[\]{} \t\r\n]|$)`,
    String.raw`(?<name>[\p{L}_][\p{L}\d_".?$#/@!]*)(?<call>\()?`,
    `(?<literal>${text("'")}${isMySql ? `|${text('"')}` : ''}|` +
      String.raw`\$\d+|0x[\da-f]*|0[0-7]+|(?:[+-](?=[\d.])|\d)(?:[\d.]|e[+-]?)*)`,
    `(?<quoted>${quotedName(nameQuote)})`,
    String.raw`(?:--${isMySql ? '|#' : ''})[^\n]*|/\*[^]*?\*/`,
    String.raw`(?<tag>\$[^$]*\$)(?<inside>[^]*?)\k<tag>`,
    // What is never closed stays as it is.
    String.raw`(?:/\*|\$|${nameQuote})[^]*`,
    String.raw`@@?[\p{L}\p{N}_]+|@[@?>]|->>?|#>>?|#-|\?[|&]|<@`,
    String.raw`(?!\*)(?:[-+*/=<>!&|^%~?@:#](?:(?<!=)[?@]|[-+*/=<>!&|^%~:#])*)`,
  ];
  return new RegExp(alternatives.join('|'), 'giu');
}

const [STANDARD, MYSQL] = [tokensOf(false), tokensOf(true)];

const withoutDigits = (name: string): string => name.replace(/\d+/g, '?');

/** With the system `mysql`, double quotes hold text and `#` starts a comment. */
export function sanitizeSql(statement: string, system?: string): string {
  const replace = (token: string, ...rest: unknown[]): string => {
    const { word, name, call, literal, quoted, tag, inside = '' } = rest.at(-1) as Partial<Record<string, string>>;
    if (tag === '$func$') return tag + sanitizeSql(inside, system) + tag;
    if (word ?? literal ?? tag) return '?';
    return quoted || (name && !call) ? withoutDigits(token) : token;
  };
  return statement.replace(system === 'mysql' ? MYSQL : STANDARD, replace).trim();
}
