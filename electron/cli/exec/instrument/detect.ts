import { readdirSync } from 'node:fs';
import { programName } from '../programs';
import type { CommandLine } from '../programs';
import { java } from './java';
import type { Language, Recognisable } from './language';
import { node } from './node';
import { python } from './python';

/** One that has no instrumentation to attach from outside. */
interface Unsupported extends Recognisable {
  advice: string;
}

const NO_FILES = /^$/;
const THEN = 'It then needs no flag: "spanlight exec" points it here.';

const KNOWN: (Language | Unsupported)[] = [
  node,
  python,
  java,
  {
    name: 'Go',
    programs: /^(?:go|air)$/,
    projectFiles: /^go\.(?:mod|work)$/,
    advice: `Set up the SDK in main(), with otlptracehttp, and wrap your handlers with otelhttp. ${THEN} See https://opentelemetry.io/docs/languages/go/getting-started/`,
  },
  {
    name: 'Rust',
    programs: /^cargo$/,
    projectFiles: /^Cargo\.toml$/,
    advice: `Add the crates opentelemetry, opentelemetry_sdk and opentelemetry-otlp, and set up a tracer provider in main(). ${THEN} See https://opentelemetry.io/docs/languages/rust/getting-started/`,
  },
  {
    name: '.NET',
    programs: /^dotnet$/,
    projectFiles: /\.(?:[cf]sproj|slnx?)$/,
    advice: `Add the packages OpenTelemetry.Extensions.Hosting and OpenTelemetry.Exporter.OpenTelemetryProtocol, and call AddOpenTelemetry().UseOtlpExporter(). ${THEN} See https://opentelemetry.io/docs/languages/dotnet/getting-started/`,
  },
  {
    name: 'containers',
    programs: /^(?:docker|podman|nerdctl)(?:-compose)?$/,
    projectFiles: NO_FILES,
    advice: "Add the instrumentation to each image, and set OTEL_EXPORTER_OTLP_ENDPOINT to this machine's address.",
  },
  {
    name: 'this runtime',
    programs: /^(?:bunx?|deno|ruby|bundle|rails|php|mix)$/,
    projectFiles: NO_FILES,
    advice: `Set up its OpenTelemetry SDK. ${THEN} See https://opentelemetry.io/docs/languages/`,
  },
];

interface Detected {
  language: Language | Unsupported;
  programs: CommandLine[];
}

/** By the programs that the command runs, or, when none of those is known, by the project's files. */
export function detectLanguages(programs: CommandLine[], cwd: string): Detected[] {
  const all = KNOWN.map((language) => ({
    language,
    programs: programs.filter(({ name }) => language.programs.test(programName(name))),
  }));
  const named = all.filter((detected) => detected.programs.length > 0);
  if (named.length > 0) return named;
  const files = readdirSync(cwd);
  return all.filter(({ language }) => files.some((file) => language.projectFiles.test(file)));
}
