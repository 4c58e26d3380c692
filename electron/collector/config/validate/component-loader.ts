import type { z } from 'zod';
import { didYouMean } from '../../../shared/suggest';
import type { Reading } from '../../component/schema/reading';
import { listedIds, SINGULAR, typeOf } from '../document';
import type { ConfigDocument, Kind } from '../document';
import { toJson } from '../json';
import type { Configured } from '../model';
import { valueAt, withoutPaths } from '../plain';
import { describePath } from '../problems';
import type { ConfigPath } from '../problems';
import { loadDefinition, REGISTRIES } from '../registries';
import type { DefinitionOf } from '../registries';
import { ALLOWED } from '../rehearsal/allowed';
import { Loopback } from '../rehearsal/loopback';
import { previewOnly, STAND_INS } from '../rehearsal/stand-ins';
import type { Resolution } from '../resolve/resolution';
import { TEMPLATE_TYPE } from '../resolve/templates';
import { parseSection } from '../section/parse-section';
import type { ParsedSection } from '../section/parse-section';
import type { ConfigNode } from '../tree';
import { retirementOf } from './removed-components';

/** By id. A component of an unknown type is left out; one with errors in its section has no `config`. */
export type Declared = { [K in Kind]: Map<string, Configured<DefinitionOf<K>>> };

const UNRESOLVED = 'it depends on a reference that is unresolved';

/** Loads each component that a document declares and parses its section or, in a rehearsal, finds what replaces it. */
export class ComponentLoader {
  private readonly loopback = new Loopback();

  constructor(
    private readonly document: ConfigDocument,
    private readonly tree: ConfigNode,
    private readonly resolution: Resolution,
    private readonly reading: Reading,
  ) {}

  async declareAll(): Promise<Declared> {
    return {
      receivers: await this.declareKind('receivers'),
      processors: await this.declareKind('processors'),
      exporters: await this.declareKind('exporters'),
      connectors: await this.declareKind('connectors'),
      extensions: await this.declareKind('extensions'),
    };
  }

  private async declareKind<K extends Kind>(kind: K): Promise<Map<string, Configured<DefinitionOf<K>>>> {
    const declared = new Map<string, Configured<DefinitionOf<K>>>();
    for (const id of Object.keys(this.document[kind])) {
      const component = await this.declare(kind, id);
      if (component) declared.set(id, component);
      if (component?.substitution === undefined) continue;
      this.resolution.substitutions.push({ component: id, kind: SINGULAR[kind], message: component.substitution });
    }
    return declared;
  }

  private async declare<K extends Kind>(kind: K, id: string): Promise<Configured<DefinitionOf<K>> | undefined> {
    const { rehearse, errors, warnings } = this.resolution;
    const fail = (message: string): undefined => void errors.push({ path: [kind, id], message });
    const type = typeOf(id);
    if (this.resolution.holdsUnresolved(id)) return standIn(kind, id, UNRESOLVED);
    if (type === undefined) return fail('an id is type or type/name, with no spaces');
    // A receiver that is still a template has had its errors reported.
    if (type === TEMPLATE_TYPE) return kind === 'receivers' ? undefined : fail('a template can only be a receiver');

    const definition = await loadDefinition(kind, type);
    if (!definition) {
      const retirement = retirementOf(kind, type, this.document[kind][id]);
      if (retirement) return rehearse ? standIn(kind, id, retirement) : fail(retirement);
      // A prefix makes another component, as in `logstransform`, and is no slip of the finger.
      const guess = didYouMean(
        type,
        Object.keys(REGISTRIES[kind]).filter((name) => !type.slice(2).endsWith(name)),
      );
      if (rehearse) return standIn(kind, id, `Spanlight has no ${SINGULAR[kind]} "${type}"${guess}`);
      return fail(`unknown type "${type}"${guess}; --rehearse runs the config without it`);
    }
    if (!rehearse) return this.configure(kind, id, definition, this.document[kind][id], []);

    const listeners = Object.hasOwn(ALLOWED[kind], type) ? ALLOWED[kind][type] : undefined;
    if (listeners) {
      const isUsed = listedIds(this.document, kind).includes(id);
      const { section, changes } = this.loopback.confine(this.document[kind][id], listeners, isUsed);
      return this.configure(kind, id, definition, section, changes);
    }
    const { parsed, isBlocked } = this.parse(definition.config, this.document[kind][id], [kind, id]);
    for (const { path, message } of isBlocked ? [] : parsed.errors) {
      warnings.push({ path, message: `outside a rehearsal, this is an error: ${message}` });
    }
    const replaced = standIn(kind, id, 'a rehearsal keeps to this machine and its data folder');
    if (!('preview' in definition) || isBlocked || parsed.errors.length > 0) return replaced;
    warnings.push(...parsed.warnings);
    return {
      id,
      definition: { ...replaced.definition, ...previewOnly(definition) },
      config: parsed.value,
      fingerprint: toJson({ rehearsed: parsed.input }),
      substitution: 'Sends nothing, and shows what the vendor would receive.',
    };
  }

  private configure<K extends Kind>(
    kind: K,
    id: string,
    definition: DefinitionOf<K>,
    section: unknown,
    changes: string[],
  ): Configured<DefinitionOf<K>> {
    const { parsed, leftOut, isBlocked } = this.parse(definition.config, section, [kind, id]);
    if (isBlocked) return standIn(kind, id, UNRESOLVED);
    this.resolution.errors.push(...parsed.errors);
    this.resolution.warnings.push(...parsed.warnings);
    const simulation = parsed.value === undefined ? undefined : definition.simulation?.(parsed.value);
    const notes = [
      ...(simulation ? [simulation.message] : []),
      ...changes,
      ...parsed.skipped,
      ...leftOut.map((path) => `Runs without ${describePath(path)}, which is unresolved.`),
    ];
    const substitution = notes.length > 0 ? { substitution: notes.join(' ') } : {};
    const fingerprint = toJson(simulation ? [parsed.input, this.reading.surroundings] : parsed.input);
    return { id, definition, config: parsed.value, fingerprint, simulates: simulation?.of, ...substitution };
  }

  /** Leaves out the values that fail only for an unresolved reference. `isBlocked`: the rest does not stand alone. */
  private parse(
    schema: z.ZodType,
    section: unknown,
    at: ConfigPath,
  ): { parsed: ParsedSection<unknown>; leftOut: ConfigPath[]; isBlocked: boolean } {
    const first = parseSection(schema, section, at, this.tree, this.reading);
    const isExcused = (path: ConfigPath): boolean => this.resolution.holdsUnresolved(valueAt(first.input, path));
    const paths = first.errors.map(({ path }) => path.slice(at.length));
    const genuine = first.errors.filter(
      ({ message }, index) => message.startsWith('unknown key') || !isExcused(paths[index] ?? []),
    );
    if (paths.length === 0 || genuine.length > 0) {
      return { parsed: { ...first, errors: genuine }, leftOut: [], isBlocked: false };
    }
    const second = parseSection(schema, withoutPaths(first.input, paths), at, undefined, this.reading);
    const isBlocked = second.errors.length > 0 || paths.some((path) => path.length === 0);
    return { parsed: { ...second, warnings: [...first.warnings, ...second.warnings] }, leftOut: paths, isBlocked };
  }
}

function standIn<K extends Kind>(kind: K, id: string, reason: string): Configured<DefinitionOf<K>> {
  const { definition, effect } = STAND_INS[kind];
  return { id, definition, config: {}, fingerprint: definition.type, substitution: `${effect}, since ${reason}.` };
}
