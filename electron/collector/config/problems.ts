export type ConfigPath = readonly PropertyKey[];

export interface Origin {
  /** The file, URI or flag that it is in, where known. The editor's text has none. */
  source?: string;
  /** Both count from 1. */
  line?: number;
  column?: number;
}

export type OriginLookup = (position: { line: number; column: number }) => Origin | undefined;

export interface ConfigProblem extends Origin {
  path: ConfigPath;
  message: string;
}

export type Findings = Record<'errors' | 'warnings', ConfigProblem[]>;

/** One thing that rehearsal changed. */
export interface Substitution {
  /** A component's id or, for the kind `config`, a reference or a path such as `service::telemetry`. */
  component: string;
  kind: 'receiver' | 'processor' | 'exporter' | 'connector' | 'extension' | 'config';
  message: string;
}

const escaped = (character: string): string => `\\u${(character.codePointAt(0) ?? 0).toString(16).padStart(4, '0')}`;

/** With the Collector's key separator. A character that can't be seen is spelled out, since it may be the fault. */
export function describePath(path: ConfigPath): string {
  return path
    .map(String)
    .join('::')
    .replace(/(?! )[\p{Zs}\p{Cf}]/gu, escaped);
}

/** Keeps a config's own text from steering the terminal that shows it. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, escaped);
}

/** `collector.yaml:12:5: processors::batch::timeout: ...` */
export function describeProblem({ source, line, column, path, message }: ConfigProblem): string {
  const place = source === undefined ? line && `line ${line}` : [source, line, column].filter(Boolean).join(':');
  return printable([place, describePath(path), message].filter(Boolean).join(': '));
}

export function describeSubstitution({ kind, component, message }: Substitution): string {
  return printable(`rehearsal: ${kind === 'config' ? '' : `${kind} `}${component}: ${message}`);
}

/** Carries every problem that was found, so that the user can mend them in one go. A warning may be an error's cause. */
export class ConfigError extends Error {
  constructor(
    readonly problems: ConfigProblem[],
    readonly warnings: ConfigProblem[] = [],
  ) {
    const lines = [...problems.map(describeProblem), ...warnings.map((each) => `warning: ${describeProblem(each)}`)];
    super(['The config is not valid:', ...lines].join('\n  '));
  }
}
