import { isAlias, isMap, isScalar, isSeq } from 'yaml';
import type { Alias, ParsedNode, Scalar as YamlScalar, YAMLMap, YAMLSeq } from 'yaml';
import { pasteMarkIn } from '../paste-marks';
import type { ConfigPath, ConfigProblem, Findings, Origin, OriginLookup } from '../problems';
import type { ConfigNode, Entries, Scalar } from '../tree';
import { MAX_DEPTH } from './budget';
import type { Budget } from './budget';
import { offsetsWithin } from './scalar-offsets';
import { readPlainScalar } from './scalars';
import { excessIn, parseYamlSyntax } from './yaml-syntax';

const STANDARD_TAG = 'tag:yaml.org,2002:';
const APPEND_TAG = /^!mode=append(?:&duplicates=(true|false))?$/;
const DATE = /^\d{4}-\d\d?-\d\d?(?:[Tt ]\d\d?:\d\d?:\d\d?(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?)?$/;
/** A manifest around the config has dates of its own. */
const COMPONENT_SECTION = /^(receivers|processors|exporters|connectors|extensions|service)\b/;
const TAGGED_TYPES = new Map<string, (value: Scalar) => boolean>([
  ['int', (value) => typeof value === 'bigint' || Number.isInteger(value)],
  ['float', (value) => typeof value === 'number'],
  ['bool', (value) => typeof value === 'boolean'],
  ['null', (value) => value === null],
]);

/** With errors, the node holds no more than could be made out. */
export type YamlReading = Findings & { node: ConfigNode };

export interface YamlDocument {
  origin: Origin | undefined;
  isEmpty: boolean;
  /** Why it can't be read at all. */
  syntaxError?: ConfigProblem;
  read(budget: Budget): YamlReading;
}

function unreadable(syntaxError: ConfigProblem, origin: Origin | undefined): YamlDocument {
  const read = (): YamlReading => ({ node: { value: null }, errors: [syntaxError], warnings: [] });
  return { origin, isEmpty: false, syntaxError, read };
}

export function yamlDocuments(written: string, place: OriginLookup): YamlDocument[] {
  const excess = excessIn(written);
  if (excess !== undefined) {
    const origin = place({ line: 1, column: 1 });
    return [unreadable({ ...origin, path: [], message: excess }, origin)];
  }
  const { documents, lines, text } = parseYamlSyntax(written);
  const originAt = (offset: number): Origin | undefined => {
    const { line, col } = lines.linePos(offset);
    return place({ line, column: col });
  };
  // What follows a syntax error is mostly its echo.
  return documents.map(({ contents, range, errors: [error] }) => {
    if (error) {
      const { position, cause } = pasteMarkIn(written, lines.linePos(error.pos[1]).line) ?? {};
      const origin = position ? place(position) : originAt(error.pos[0]);
      const message = `this is not valid YAML: ${cause ?? error.message}`;
      return unreadable({ ...origin, path: [], message }, originAt(range[0]));
    }
    return {
      origin: originAt(range[0]),
      isEmpty: isScalar(contents) && !contents.value,
      read(budget) {
        const reader = new NodeReader(text, originAt, budget);
        return { node: reader.read(contents, []), errors: reader.errors, warnings: reader.warnings };
      },
    };
  });
}

/** Reads YAML as the Collector does. */
export function readYaml(text: string, place: OriginLookup, budget: Budget): YamlReading {
  const [first, ...others] = yamlDocuments(text, place);
  const warnings = others
    .filter(({ isEmpty }) => !isEmpty)
    .map(({ origin }) => ({ ...origin, path: [], message: 'only the first YAML document is read' }));
  const reading = first?.read(budget) ?? { node: { value: null }, errors: [], warnings: [] };
  return { ...reading, warnings: [...reading.warnings, ...warnings] };
}

class NodeReader {
  readonly errors: Findings['errors'] = [];
  readonly warnings: Findings['warnings'] = [];
  /** With what each cost, since every alias costs as much again. */
  private readonly anchors = new Map<string, { node: ConfigNode; values: number; characters: number }>();

  constructor(
    private readonly text: string,
    private readonly originAt: (offset: number) => Origin | undefined,
    private readonly budget: Budget,
  ) {}

  read(yaml: ParsedNode | null, path: ConfigPath): ConfigNode {
    if (!yaml) return { value: null };
    if (path.length > MAX_DEPTH) return { value: this.fail(yaml, [], `values are nested over ${MAX_DEPTH} deep`) };
    if (isAlias(yaml)) return this.alias(yaml, path);

    const { values, characters } = this.budget;
    const origin = this.originAt(yaml.range[0]);
    this.budget.spend(1, isScalar(yaml) ? yaml.source.length : 0, origin);
    const node: ConfigNode = isSeq(yaml)
      ? { ...this.list(yaml, path), origin }
      : { value: isMap(yaml) ? this.map(yaml, path) : this.scalar(yaml, path), origin };
    if (isScalar(yaml) && yaml.source.includes(':')) {
      const offsetAt = offsetsWithin(this.text, yaml);
      node.placeWithin = (position) => this.originAt(offsetAt(position));
    }
    if (yaml.anchor !== undefined) {
      const cost = { values: this.budget.values - values, characters: this.budget.characters - characters };
      this.anchors.set(yaml.anchor, { node, ...cost });
    }
    return node;
  }

  private alias(yaml: Alias.Parsed, path: ConfigPath): ConfigNode {
    const anchor = this.anchors.get(yaml.source);
    if (!anchor) return { value: this.fail(yaml, path, `no anchor &${yaml.source} ends before this alias`) };
    this.budget.spend(anchor.values, anchor.characters, this.originAt(yaml.range[0]));
    return anchor.node;
  }

  private scalar(yaml: YamlScalar.Parsed, path: ConfigPath): Scalar {
    const { source } = yaml;
    if (yaml.tag === undefined) return yaml.type === 'PLAIN' ? this.plain(yaml, path) : source;
    const tag = yaml.tag.replace(STANDARD_TAG, '');
    if (tag === 'str' || tag === 'timestamp' || tag === '!') return source;
    if (tag === 'binary') return Buffer.from(source, 'base64').toString();
    const value = readPlainScalar(source);
    return TAGGED_TYPES.get(tag)?.(value) ? value : this.wrongTag(yaml, path);
  }

  private plain(yaml: YamlScalar.Parsed, path: ConfigPath): Scalar {
    const { source } = yaml;
    const value = readPlainScalar(source);
    if (!COMPONENT_SECTION.test(String(path[0]))) return value;
    if (DATE.test(source)) {
      this.warn(yaml, path, 'is text here, but a date to a Collector, which refuses it where it needs text: quote it');
    } else if (Number.isInteger(value) && source.includes('.') && /^(default_)?value$/.test(String(path.at(-1)))) {
      this.warn(yaml, path, `${source} is an integer here, but a double to a Collector`);
    }
    return value;
  }

  private list(yaml: YAMLSeq.Parsed, path: ConfigPath): ConfigNode {
    const value = yaml.items.map((item, index) => this.read(item, [...path, index]));
    const append = APPEND_TAG.exec(yaml.tag ?? '');
    if (append) this.warn(yaml, path, 'a Collector ignores !mode=append, and replaces the earlier list');
    if (append) return { value, append: { duplicates: append[1] === 'true' } };
    if (yaml.tag !== undefined && yaml.tag !== `${STANDARD_TAG}seq`) this.wrongTag(yaml, path);
    return { value };
  }

  private map(yaml: YAMLMap.Parsed, path: ConfigPath): Entries {
    if (yaml.tag !== undefined && yaml.tag !== `${STANDARD_TAG}map`) this.wrongTag(yaml, path);
    const entries: Entries = new Map();
    const inherited: ConfigNode[] = [];
    for (const { key, value } of yaml.items) {
      const { value: name, origin } = this.read(key, path);
      if (typeof name === 'object' && name !== null) {
        this.fail(key, path, 'a key must be text, not a list or a map');
      } else if (name === '<<' && isScalar(key) && key.type === 'PLAIN') {
        const merged = this.read(value, path);
        const maps = Array.isArray(merged.value) ? merged.value : [merged];
        if (maps.every((each) => each.value instanceof Map)) inherited.push(...maps);
        else this.fail(key, path, '<< takes a map, or a list of maps');
      } else {
        const at = [...path, String(name)];
        if (entries.has(String(name))) this.fail(key, at, 'this key is given twice');
        entries.set(String(name), { ...this.read(value, at), origin });
      }
    }
    for (const [name, node] of inherited.flatMap(({ value }) => (value instanceof Map ? [...value] : []))) {
      if (!entries.has(name)) entries.set(name, node);
    }
    return entries;
  }

  private wrongTag(yaml: ParsedNode, path: ConfigPath): null {
    const tag = yaml.tag?.replace(STANDARD_TAG, '!!');
    const rule = 'a list takes !mode=append, with an optional &duplicates=true or &duplicates=false';
    return this.fail(yaml, path, `the tag ${tag} does not fit here: ${rule}`);
  }

  private warn(yaml: ParsedNode, path: ConfigPath, message: string): void {
    this.warnings.push({ ...this.originAt(yaml.range[0]), path, message });
  }

  private fail(yaml: ParsedNode, path: ConfigPath, message: string): null {
    this.errors.push({ ...this.originAt(yaml.range[0]), path, message });
    return null;
  }
}
