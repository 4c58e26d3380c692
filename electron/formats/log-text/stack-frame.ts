/** What a frame of a stack trace, or a record's `code.*` attributes, say about a place in the code. */

export interface Frame {
  name: string;
  /** As printed: a path, a URL or a file's name, with any line and column. */
  location: string;
  /** The line of source, where the language prints it. */
  source?: string;
}

export interface Place {
  /** Empty where the location names none. */
  file: string;
  line?: number;
  column?: number;
}

const NO_FILE = /^(?:Native Method|Unknown Source|native$|index \d+$|<|node:)/;
const JVM_FILE = /^[^\\/]+\.(?:java|kts?|scala|groovy)$/;
const DOTNET_FILE = /\.(?:cs|fs|vb|cshtml|razor)$/;

export function placeOf(location: string): Place {
  if (NO_FILE.test(location)) return { file: '' };
  const [numbers = '', line, column] = /:(?:line )?(\d{1,9})(?::(\d{1,9}))?$/.exec(location) ?? [];
  const file = location.slice(0, location.length - numbers.length);
  return { file, line: Number(line) || undefined, column: Number(column) || undefined };
}

/** The runtimes that name a frame by its package. The others' frames are told apart by their paths. */
export function runtimeOf({ name, location }: Frame): 'jvm' | 'dotnet' | undefined {
  const { file } = placeOf(location);
  if (JVM_FILE.test(file) || /^(?:Native Method|Unknown Source|<generated>)/.test(location)) return 'jvm';
  return DOTNET_FILE.test(file) || (location === '' && name.endsWith(')')) ? 'dotnet' : undefined;
}

/** The parts of a dotted name, without the JVM's class loader and module, or .NET's arguments. */
export function nameParts(name: string): string[] {
  return name
    .replace(/^(?:[\w.@-]*\/){0,2}/, '')
    .replace(/[([].*/s, '')
    .split('.')
    .filter(Boolean);
}
