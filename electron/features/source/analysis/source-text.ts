/** What a file's text says about whether it is the one that a frame means. */
import { nameParts } from '../../../formats/log-text/stack-frame';
import type { Frame } from '../../../formats/log-text/stack-frame';
import type { SourceFile } from '../contract';

const LINES_AROUND = 2;
const LONGEST_LINE = 300;
const CLASS_EXTENSIONS = ['java', 'kt', 'scala', 'groovy', 'cs', 'fs', 'vb'];

export function excerptOf(lines: string[], line: number): SourceFile['excerpt'] {
  const firstLine = Math.max(1, line - LINES_AROUND);
  const around = lines
    .slice(firstLine - 1, line + LINES_AROUND)
    .map((text) => text.slice(0, 2 * LONGEST_LINE).trimEnd());
  const indent = Math.min(...around.filter(Boolean).map((text) => text.search(/\S/)));
  return { firstLine, lines: around.map((text) => text.slice(indent, indent + LONGEST_LINE).toWellFormed()) };
}

/** Whether the file has the line, and there what the stack printed of it. */
export function hasLine(lines: string[], line: number | undefined, { source }: Frame): boolean {
  if (line === undefined) return true;
  const printed = source?.split('\n')[0]?.trim();
  return line <= lines.length && (!printed || lines[line - 1]?.trim() === printed);
}

/** As the source spells it, where compilers and runtimes dress it up. Empty for a function with no name. */
export function functionName(name: string): string {
  const bare = name.replace(/ \[as .*|\([^()]*\)$/, '').replace(/(?:\.func\d+(?:\.\d+)*|::h[0-9a-f]{16}|\[.*\])$/, '');
  const generated = /<(\w+)>[a-z]__|lambda\$(\w+)\$/.exec(bare);
  return generated?.[1] ?? generated?.[2] ?? /[A-Za-z_]\w*$/.exec(bare.slice(-200))?.[0] ?? '';
}

export function declaredPackage(lines: string[]): string {
  for (const text of lines) {
    const name = /^\s*(?:package|[Nn]amespace)\s+([\w.]+)/.exec(text)?.[1];
    if (name) return name;
  }
  return '';
}

export interface ClassFile {
  fileName: string;
  packageName: string;
}

/** The files that a Java, Kotlin or .NET name may be declared in. Any of its parts may be the outermost class. */
export function classFiles(name: string, knownFile: string): ClassFile[] {
  const parts = nameParts(name).slice(0, 30);
  if (knownFile) return [{ fileName: knownFile, packageName: parts.slice(0, -2).join('.') }];
  return parts.flatMap((part, index) => {
    const type = /^\w*/.exec(part)?.[0].replace(/Kt$/, '');
    const packageName = parts.slice(0, index).join('.');
    return CLASS_EXTENSIONS.map((extension) => ({ fileName: `${type}.${extension}`, packageName }));
  });
}

/** For telemetry that gives no line: where the function is declared, or else its class, which may inherit it. */
export function declarationLine(lines: string[], name: string): number | undefined {
  const member = functionName(name);
  const patterns = [
    // A type or a keyword stands before a declared name, but not before a call.
    member && new RegExp(String.raw`^(?!\s*(?:[*/#]|return\b|await\b|throw\b))[^=]*[\w>\]?)] +${member}\s*(?:<.*>)?\(`),
    /^(?!\s*[*/#])[\w\s]*\b(?:class|interface|record|object|enum|struct) [A-Z]/,
  ];
  const indexes = patterns.map((pattern) =>
    pattern ? lines.findIndex((text) => pattern.test(text.slice(0, LONGEST_LINE))) : -1,
  );
  const index = indexes.find((each) => each !== -1);
  return index === undefined ? undefined : index + 1;
}
