/** Finds the file that a frame means among the user's source folders. */
import { join } from 'node:path';
import QuickLRU from 'quick-lru';
import { DEPENDENCY_PLACE } from '../../formats/log-text/own-frames';
import { placeOf, runtimeOf } from '../../formats/log-text/stack-frame';
import type { Frame, Place } from '../../formats/log-text/stack-frame';
import type { Settings } from '../../store/settings/settings';
import { fileNameOf, isSourceFile, isWebUrl, mappedPath, partsOf, plainPath, sharedEnding } from './analysis/paths';
import { classFiles, declarationLine, declaredPackage, functionName, hasLine } from './analysis/source-text';
import type { SourceSettings } from './contract';
import { homeFolder, isInside, sourceSettingsOf } from './folders';
import { listingOf } from './listing';
import type { Listing } from './listing';
import { MISSING, NOT_SOURCE, OUTSIDE, readSource } from './read-source';
import type { SourceText } from './read-source';

export interface Found extends SourceText, Omit<Place, 'file'> {
  /** False where the file has changed since the frame was printed. */
  isCurrent: boolean;
}

interface Candidate {
  folder: string;
  /** Its path inside the folder. */
  inner: string;
  path: string;
}

/** Of the files with one name, for one frame. */
const MOST_READ = 50;

/** For one request: it remembers what it has read. Reads are synchronous, since grouping errors asks as it parses. */
export class Project {
  private readonly texts = new QuickLRU<string, SourceText | string>({ maxSize: 100 });
  private readonly frames = new QuickLRU<string, Found | string>({ maxSize: 5000 });
  private readonly home = homeFolder();

  private constructor(
    private readonly settings: SourceSettings,
    private readonly listings: Listing[],
  ) {}

  static async open(settings: Settings): Promise<Project> {
    const chosen = sourceSettingsOf(settings);
    return new Project(chosen, await Promise.all(chosen.folders.map(listingOf)));
  }

  /** Changes with the folders and prefixes. */
  get id(): string {
    return JSON.stringify(this.settings);
  }

  /** Whether a frame is the project's own code, which a dependency that is installed in its folder is not. */
  readonly has = (frame: Frame): boolean => {
    const { folders } = this.settings;
    if (folders.length === 0) return false;
    const path = plainPath(frame.location);
    const folder = folders.find((each) => path.startsWith(each)) ?? '';
    return !DEPENDENCY_PLACE.test(path.slice(folder.length)) && typeof this.find(frame) !== 'string';
  };

  /** A string says why there is no such file. */
  find(frame: Frame): Found | string {
    const id = [frame.name, frame.location, frame.source].join('\n');
    let found = this.frames.get(id);
    if (found === undefined) this.frames.set(id, (found = this.locate(frame)));
    return found;
  }

  private locate(frame: Frame): Found | string {
    const { file, line, column } = placeOf(frame.location);
    const isByName = frame.location === '' || runtimeOf(frame) === 'jvm';
    if (file === '' && !isByName) return 'The frame names no file.';
    if (file !== '' && !isSourceFile(plainPath(file))) return NOT_SOURCE;
    if (this.settings.folders.length === 0) return 'No source folder has been chosen.';
    const text = isByName ? this.byName(frame.name, file) : this.byPath(frame, file, line);
    if (typeof text === 'string') return text;
    const isCurrent = hasLine(text.lines, line, frame);
    return { ...text, line: line ?? declarationLine(text.lines, frame.name), column, isCurrent };
  }

  private byPath(frame: Frame, file: string, line: number | undefined): SourceText | string {
    const { prefixes, folders } = this.settings;
    const path = plainPath(file);
    const origin = isWebUrl(file) ? /^.*?\/\/[^/]*/.exec(file)?.[0] : undefined;
    const mapped = mappedPath(`${origin ?? ''}${path}`, prefixes) ?? mappedPath(path, prefixes);
    const exact = [path, mapped ?? ''].filter((each) => folders.some((folder) => isInside(folder, each)));
    const texts = exact.map((each) => this.read(each));
    const known = texts.find((text) => typeof text !== 'string') ?? texts[0];
    if (known !== undefined) return known;
    if (mapped !== undefined || partsOf(path).includes('..')) return OUTSIDE;
    return DEPENDENCY_PLACE.test(frame.location) ? OUTSIDE : this.byEnding(frame, path, line, origin !== undefined);
  }

  /** For a path in a container or on a build machine: the file that ends most like it, if its text fits the frame. */
  private byEnding(frame: Frame, path: string, line: number | undefined, isServed: boolean): SourceText | string {
    // A path in the home folder is another project's, unless the folder's own name is in it. A lone name in a URL is a bundle.
    const isLocal = isInside(this.home, path);
    const least = ({ inner }: Candidate): number => (isLocal ? partsOf(inner).length + 1 : isServed ? 2 : 1);
    const name = functionName(frame.name);
    const namesakes = this.named(fileNameOf(path))
      .map((candidate) => ({ ...candidate, shared: sharedEnding(candidate.path, path) }))
      .filter((candidate) => candidate.shared >= least(candidate))
      .sort((a, b) => b.shared - a.shared);
    if (namesakes.length === 0) return isLocal ? OUTSIDE : MISSING;
    const fitting = namesakes.slice(0, MOST_READ).flatMap((candidate) => {
      const text = this.read(candidate.path);
      if (typeof text === 'string') return [];
      const isCurrent = hasLine(text.lines, line, frame);
      const isNamed = name !== '' && text.lines.some((each) => each.includes(name));
      // Where a folder agrees too, it may be the same file after an edit.
      const fits = candidate.shared > 1 ? isCurrent || isNamed : isCurrent && (isNamed || name === '');
      return fits ? { ...candidate, text, isSure: isNamed || frame.source !== undefined } : [];
    });
    if (fitting.length === 0) return 'No file of that name in the source folders has that code.';
    const longest = fitting.filter(({ shared }) => shared === fitting[0]?.shared);
    const sure = longest.filter(({ isSure }) => isSure);
    return onlyOne(sure.length > 0 ? inFirstFolder(sure) : longest);
  }

  /** For Java, Kotlin and .NET, whose frames may have no path: the file of that name that declares that package. */
  private byName(name: string, file: string): SourceText | string {
    const fitting = classFiles(name, file).flatMap(({ fileName, packageName }) => {
      const usual = [...packageName.split('.'), fileName].join('/');
      return this.named(fileName)
        .sort((a, b) => sharedEnding(b.path, usual) - sharedEnding(a.path, usual))
        .slice(0, MOST_READ)
        .flatMap((candidate) => {
          const text = this.read(candidate.path);
          return typeof text !== 'string' && declaredPackage(text.lines) === packageName ? { ...candidate, text } : [];
        });
    });
    return onlyOne(inFirstFolder(fitting));
  }

  private named(fileName: string): Candidate[] {
    return this.settings.folders.flatMap((folder, index) =>
      (this.listings[index]?.get(fileName) ?? []).map((inner) => ({ folder, inner, path: join(folder, inner) })),
    );
  }

  private read(path: string): SourceText | string {
    let text = this.texts.get(path);
    if (text === undefined) this.texts.set(path, (text = readSource(path, this.settings.folders)));
    return text;
  }
}

/** Of two checkouts of one project, the one that was run or chosen last. */
function inFirstFolder<Each extends Candidate>(candidates: Each[]): Each[] {
  return candidates.filter(({ folder }) => folder === candidates[0]?.folder);
}

/** No file is better than the wrong one. */
function onlyOne(candidates: { text: SourceText }[]): SourceText | string {
  const count = new Set(candidates.map(({ text }) => text.path)).size;
  return count > 1 ? `${count} files could be meant.` : (candidates[0]?.text ?? MISSING);
}
