/**
 * Tells the app's own frames from its libraries'. The project's files settle it where the stack has any of them.
 * Otherwise it goes by where packages are installed, and by who calls whom.
 */
import { groupBy } from '../../shared/group-by';
import { nameParts, runtimeOf } from './stack-frame';
import type { Frame } from './stack-frame';

export type IsInProject = (frame: Frame) => boolean;

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'));

/** Where runtimes and package managers keep code, and what stands for code with no file. */
export const DEPENDENCY_PLACE = anyOf(
  /node_modules|^node:|^internal\/.+\.js:|^(?:<anonymous>|<generated>|native|index \d+)$/,
  /(?:site|dist)-packages|lib(?:64)?[\\/]python|[Pp]ython[\d.]*\\[Ll]ib\\|^<frozen /,
  /\/pkg\/mod\/|@v\d[^/]*\/.+\.go:|\/local\/go\/src\/|\/lib\/go(?:lang|-[\d.]+)?\/src\/|\/go\/?\d[^/]*\/(?:[^/]+\/)?src\//,
  /\/gems\/|\/vendor\/|\.cargo\/|^\/rustc\//,
);

/**
 * A head start, mostly of frameworks: they call the app, so the order of calls can't tell them from it. Spring's
 * sample apps are apps.
 */
const WELL_KNOWN = anyOf(
  /^(?:javax?|jakarta|jdk|sun|kotlinx?|scala|groovy|clojure|reactor|akka|play|spark|okhttp3|feign|ch\.qos|net\.bytebuddy)\./,
  /^org\.(?:springframework(?!\.samples)|apache|eclipse|hibernate|h2|postgresql|junit|jboss|glassfish|xnio|gradle)\./,
  /^io\.(?:netty|grpc|opentelemetry|micrometer|micronaut|quarkus|smallrye|vertx|undertow|ktor|lettuce|javalin|helidon)\./,
  /^com\.(?:sun|zaxxer|fasterxml|mysql|mongodb|linecorp\.armeria|google\.(?:common|gson|protobuf))\./,
  /^(?:System|Microsoft|Grpc|Npgsql|Newtonsoft|Polly|Serilog|OpenTelemetry|Swashbuckle|MediatR|Dapper|StackExchange)\./,
);
const GO_RUNTIME = /^(?:created by )?(runtime(?:\/\w+)?|net\/http|database\/sql|reflect|testing)\.[\w(]|^panic\(/;

const FIRST_FOLDER = /^(?:\w+:\/\/[^/]*)?[\\/]*(?:[A-Za-z]:[\\/])?([^\\/]+)[\\/]/;
const REFLECTION = /^(?:java\.lang|jdk\.internal|sun)\.reflect\./;
const ENTRY_CLASS = /(?:Controller|Application)(?:Kt)?[.$]/;
/** Where most open-source packages are. */
const PUBLIC_ROOT = /^(?:org|io|net)\./;
/** Fewer frames of an unknown package hide nothing, and may be a second package of the app. */
const LEAST_GUESSED = 3;

const plainName = ({ name }: Frame): string => nameParts(name).join('.');

/** What the code of one owner shares: the start of its package, or of its path. */
function rootOf(frame: Frame): string {
  if (!runtimeOf(frame)) return FIRST_FOLDER.exec(frame.location)?.[1] ?? '';
  const name = plainName(frame);
  return (
    /^(?:(?:com|io)\.git(?:hub|lab)\.|co\.uk\.|(?:com|org|net|dev|edu|[a-z]{2})\.)?[^.]+(?=\..+\.)/.exec(name)?.[0] ??
    ''
  );
}

/** Go's standard library lies wherever the stack shows its runtime. */
function goRootIn(frames: Frame[]): string | undefined {
  for (const { name, location } of frames) {
    const end = location.lastIndexOf(`/src/${GO_RUNTIME.exec(name)?.[1] ?? '\0'}/`);
    if (end > 0) return location.slice(0, end + '/src/'.length);
  }
  return undefined;
}

function knownLibraries(frames: Frame[]): (frame: Frame) => boolean {
  const goRoot = goRootIn(frames);
  return (frame) =>
    DEPENDENCY_PLACE.test(frame.location) ||
    (runtimeOf(frame) ? WELL_KNOWN.test(plainName(frame)) : GO_RUNTIME.test(frame.name)) ||
    (goRoot !== undefined && frame.location.startsWith(goRoot));
}

/** The app is what the framework calls, and the rest is what the app calls. `calls` has the outermost frame first. */
function guessOwnRoots(calls: Frame[], unknown: Set<Frame>): Set<string> {
  const roots = calls.map(rootOf);
  const lastCall = new Map(roots.map((root, index) => [root, index]));
  const entries = calls.flatMap((frame, index) => {
    const [root = '', caller] = [roots[index], calls[index - 1]];
    if (!unknown.has(frame) || roots[index - 1] === root) return [];
    // A filter hands on to the server that called it.
    const isFilter =
      /\.(?:doFilter\w*|intercept\w*)$/.test(plainName(frame)) && lastCall.get(root) !== calls.length - 1;
    return isFilter ? [] : { root, isReflected: caller !== undefined && REFLECTION.test(plainName(caller)) };
  });
  const likely = [
    entries[0],
    entries.find(({ isReflected }) => isReflected),
    entries.find(({ root }) => !PUBLIC_ROOT.test(root)),
  ];
  return new Set(likely.flatMap((entry) => entry?.root ?? []));
}

/** The JVM prints its causes below, without the outer frames that would show who calls whom. */
function outermostFirst<Each extends Frame>(lines: (Each | string)[]): Each[] {
  const end = lines.findIndex((line) => typeof line === 'string' && /^\s*(?:Caused by|Suppressed): /.test(line));
  return (end === -1 ? lines : lines.slice(0, end)).filter((line) => typeof line !== 'string').reverse();
}

function guessLibraries<Each extends Frame>(lines: (Each | string)[], unknown: Each[]): Each[] {
  const named = unknown.filter((frame) => runtimeOf(frame) !== undefined);
  if (named.length === 0) return [];
  // .NET prints a file only for code that has its symbols beside it. Published packages that do have paths under /_/.
  const withSymbols = named.filter((frame) => runtimeOf(frame) === 'dotnet' && /^(?!\/_\/)./.test(frame.location));
  const own =
    withSymbols.length > 0 ? new Set(withSymbols.map(rootOf)) : guessOwnRoots(outermostFirst(lines), new Set(named));
  if (own.size === 0) return [];
  const isLibrary = (frames: Each[]): boolean =>
    withSymbols.length > 0 || (frames.length >= LEAST_GUESSED && !frames.some(({ name }) => ENTRY_CLASS.test(name)));
  return [...groupBy(named, rootOf)].flatMap(([root, frames]) => (!own.has(root) && isLibrary(frames) ? frames : []));
}

/** `lines` is a whole stack, in which a string is a line that is no frame. */
export function libraryFrames<Each extends Frame>(lines: (Each | string)[], isInProject?: IsInProject): Each[] {
  const frames = lines.filter((line) => typeof line !== 'string');
  const isKnown = knownLibraries(frames);
  const found = new Set(frames.filter((frame) => isInProject?.(frame)));
  if (found.size > 0) {
    // What lies beside the project's own code, such as another module of it, is the app's too.
    const roots = new Set(Array.from(found, rootOf));
    return frames.filter((frame) => !found.has(frame) && (isKnown(frame) || !roots.has(rootOf(frame))));
  }
  const sorted = groupBy(frames, isKnown);
  return [...(sorted.get(true) ?? []), ...guessLibraries(lines, sorted.get(false) ?? [])];
}
