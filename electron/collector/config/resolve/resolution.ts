import { resolve } from 'node:path';
import type { ConfigProblem, Substitution } from '../problems';
import { Budget } from './budget';
import { retrieve } from './providers';
import type { Uri } from './providers';

/** What one reading of a config has come across so far. */
export class Resolution {
  readonly errors: ConfigProblem[] = [];
  readonly warnings: ConfigProblem[] = [];
  readonly substitutions: Substitution[] = [];
  /** The pipelines that a rehearsal feeds from an OTLP receiver which they do not list, with its id. */
  readonly fedPipelines = new Map<string, string>();
  /** Absolute. A missing one is listed too, since its arrival changes the config. */
  readonly files = new Set<string>();
  /** References that could not be resolved, and so stay in the config as written. */
  readonly unresolved = new Set<string>();
  /** The text of each of the others. */
  readonly resolved = new Map<string, string>();
  /** The name of the config that was taken out of a manifest. */
  chosenInManifest?: string;
  readonly budget = new Budget();
  private readonly retrieved = new Map<string, Promise<string | undefined>>();

  constructor(readonly rehearse: boolean) {}

  /** Reads each URI once, so that all its uses agree. */
  retrieve(uri: Uri): Promise<string | undefined> {
    if (uri.scheme === 'file') this.files.add(resolve(uri.rest));
    const key = `${uri.scheme}:${uri.rest}`;
    const text = this.retrieved.get(key) ?? retrieve(uri);
    this.retrieved.set(key, text);
    return text;
  }

  holdsUnresolved(value: unknown): boolean {
    if (typeof value === 'string') return [...this.unresolved].some((reference) => value.includes(reference));
    return typeof value === 'object' && value !== null && Object.values(value).some((v) => this.holdsUnresolved(v));
  }
}
