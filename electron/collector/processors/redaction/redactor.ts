import { getAttribute, removeAttributes, setAttribute } from '../../../otlp/attributes';
import type { Attribute, LogRecord, Signal, Span, Value } from '../../../otlp/model';
import { isValueMap } from '../../../otlp/values';
import { replaceMatches } from '../../component/matching/regex';
import type { Regex } from '../../component/matching/regex';
import { watched } from '../../component/rules';
import type { RuleWatcher } from '../../component/rules';
import { collectorText } from '../../../otlp/collector-text';
import type { RedactionConfig } from './config';
import { loadMask, stars, type Mask } from './mask';
import { Sanitizers } from './sanitizers';

/** The keys that met each fate, for the summary. */
type Tally = Record<'redacted' | 'masked' | 'allowed' | 'ignored', string[]>;

/** An earlier redaction's summary gets through a later one. */
const SUMMARY_KEYS = ['redacted.keys', 'redacted.count', 'masked.keys', 'masked.count', 'ignored.count'];

const newTally = (): Tally => ({ redacted: [], masked: [], allowed: [], ignored: [] });
const anyMatches = (patterns: Regex[], text: string): boolean => patterns.some((pattern) => pattern.test(text));
const stringOf = (value: Value | undefined): string => (typeof value === 'string' ? value : '');

export class Redactor {
  private readonly allowedKeys: Set<string>;
  private readonly blockedKeys: { run(key: string): boolean }[];
  /** Each gives the masked text, if it masks anything. */
  private readonly blockedValues: { run(text: string): string | undefined }[];
  private mask: Mask = stars;
  private readonly sanitizers: Sanitizers;

  constructor(
    private readonly config: RedactionConfig,
    context: RuleWatcher & { signal: Signal },
  ) {
    const patternRules = <Result>(
      key: 'blocked_key_patterns' | 'blocked_values',
      run: (pattern: Regex, text: string) => Result,
    ): { run(text: string): Result }[] =>
      watched(
        context,
        'pattern',
        config[key].map((pattern) => ({
          text: `${key}: ${pattern.pattern()}`,
          run: (text: string) => run(pattern, text),
        })),
      );
    this.blockedKeys = patternRules('blocked_key_patterns', (pattern, key) => pattern.test(key));
    this.blockedValues = patternRules('blocked_values', (pattern, text) => {
      const masked = replaceMatches(pattern, text, (group) => this.mask(group(0)));
      return masked === text ? undefined : masked;
    });
    this.sanitizers = new Sanitizers(config, context.signal);
    this.allowedKeys = new Set([...config.allowed_keys, ...SUMMARY_KEYS.map((key) => `redaction.${key}`)]);
  }

  async start(): Promise<void> {
    this.mask = await loadMask(this.config);
  }

  redactAttributes(attributes: Attribute[]): void {
    const tally = newTally();
    const system = this.sanitizers.systemOf(attributes);
    const sanitize = (text: string, key: string): string => this.sanitizers.attribute(text, key, system);
    this.screenKeys(attributes, '', tally, ({ key, value }) => {
      const text = this.config.redact_all_types ? collectorText(value) : stringOf(value);
      const isBlocked = this.isBlockedKey(key) && !anyMatches(this.config.allowed_values, text);
      return (isBlocked ? this.maskWhole(text, key, tally) : this.maskMatches(text, key, tally, sanitize)) ?? value;
    });
    this.summarize(attributes, 'redaction', tally);
  }

  redactBody(log: LogRecord): void {
    const tally = newTally();
    log.body = this.redactNested(log.body, '', tally);
    if (typeof log.body !== 'object' || log.body === null) tally.allowed = [];
    this.summarize(log.attributes, 'redaction.body', tally);
  }

  redactName(span: Span): void {
    const name = this.sanitizers.spanName(span);
    if (name !== span.name && !anyMatches(this.config.allowed_values, span.name)) span.name = name;
  }

  private redactNested(value: Value, path: string, tally: Tally): Value {
    const prefix = path && `${path}.`;
    if (Array.isArray(value))
      return value.map((element, index) => this.redactNested(element, `${prefix}[${index}]`, tally));
    if (!isValueMap(value)) {
      return (
        this.maskMatches(collectorText(value), path || 'body', tally, (text) => this.sanitizers.body(text)) ?? value
      );
    }
    this.screenKeys(value.entries, prefix, tally, (entry) =>
      this.isBlockedKey(entry.key)
        ? this.maskWhole(stringOf(entry.value), prefix + entry.key, tally)
        : this.redactNested(entry.value, prefix + entry.key, tally),
    );
    return value;
  }

  /** Removes the keys that are not allowed, and gives those that are not ignored a new value. */
  private screenKeys(entries: Attribute[], prefix: string, tally: Tally, redact: (entry: Attribute) => Value): void {
    const { ignored_keys: ignored, ignored_key_patterns: ignoredPatterns, allow_all_keys: allowAll } = this.config;
    removeAttributes(entries, (entry) => {
      if (ignored.includes(entry.key) || anyMatches(ignoredPatterns, entry.key)) tally.ignored.push(prefix + entry.key);
      else if (allowAll || this.allowedKeys.has(entry.key)) entry.value = redact(entry);
      else {
        tally.redacted.push(prefix + entry.key);
        return true;
      }
      return false;
    });
  }

  private isBlockedKey(key: string): boolean {
    return this.blockedKeys.some((pattern) => pattern.run(key));
  }

  private maskWhole(text: string, key: string, tally: Tally): string {
    tally.masked.push(key);
    return text
      .split('\n')
      .map((line) => this.mask(line))
      .join('\n');
  }

  /** Undefined if the text stays as it is. */
  private maskMatches(
    text: string,
    key: string,
    tally: Tally,
    sanitize: (text: string, key: string) => string,
  ): string | undefined {
    if (anyMatches(this.config.allowed_values, text)) {
      tally.allowed.push(key);
      return undefined;
    }
    let masked = text;
    for (const pattern of this.blockedValues) masked = pattern.run(masked) ?? masked;
    masked = sanitize(masked, key);
    if (masked === text) return undefined;
    tally.masked.push(key);
    return masked;
  }

  private summarize(attributes: Attribute[], prefix: string, tally: Tally): void {
    if (this.config.summary !== 'info' && this.config.summary !== 'debug') return;
    for (const [fate, keys] of Object.entries(tally)) {
      if (keys.length === 0) continue;
      const [listKey, countKey] = [`${prefix}.${fate}.keys`, `${prefix}.${fate}.count`];
      if (this.config.summary === 'debug' && fate !== 'ignored') {
        const earlier = stringOf(getAttribute(attributes, listKey)).split(',').filter(Boolean);
        setAttribute(attributes, listKey, [...keys, ...earlier].sort().join(','));
      }
      const count = getAttribute(attributes, countKey);
      setAttribute(attributes, countKey, BigInt(keys.length) + (typeof count === 'bigint' ? count : 0n));
    }
  }
}
