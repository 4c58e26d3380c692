/** Browsers and systems by the rules of uap-core, which the Collector uses too. They are read on first use. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import QuickLRU from 'quick-lru';
import { parse } from 'yaml';
import type { ValueMap } from '../../../../../otlp/model';
import { define, text, type Functions } from '../define';
import { presentParts } from './present-parts';

/** The rules are not the user's, and run on JavaScript's own engine. This bounds the time that they can take. */
const MAX_LENGTH = 2000;

type Entry = Record<string, string | undefined>;

interface Rule {
  pattern: RegExp;
  /** For the name, and then each part of the version. */
  templates: string[];
}

function rulesOf(entries: Entry[], keys: string[]): Rule[] {
  return entries.map((entry) => ({
    pattern: new RegExp(entry.regex ?? '', entry.regex_flag),
    templates: keys.map((key, index) => entry[`${key}_replacement`] ?? `$${index + 1}`),
  }));
}

function loadRules(): Record<'browsers' | 'systems', Rule[]> {
  const file = createRequire(import.meta.url).resolve('uap-core/regexes.yaml');
  const lists = parse(readFileSync(file, 'utf8')) as Record<'user_agent_parsers' | 'os_parsers', Entry[]>;
  return {
    browsers: rulesOf(lists.user_agent_parsers, ['family', 'v1', 'v2', 'v3']),
    systems: rulesOf(lists.os_parsers, ['os', 'os_v1', 'os_v2', 'os_v3', 'os_v4']),
  };
}

function identify(agent: string, rules: Rule[]): { name: string; version: string } {
  for (const { pattern, templates } of rules) {
    const groups = pattern.exec(agent);
    if (!groups) continue;
    const [name, ...version] = templates.map((template) =>
      template.replace(/\$(\d)/g, (_, index: string) => groups[Number(index)] ?? '').trim(),
    );
    if (name) return { name, version: version.filter(Boolean).join('.') };
  }
  return { name: 'Other', version: '' };
}

let rules: ReturnType<typeof loadRules> | undefined;
const known = new QuickLRU<string, Record<'browser' | 'system', ReturnType<typeof identify>>>({ maxSize: 1000 });

function describe(original: string): ValueMap {
  const { browsers, systems } = (rules ??= loadRules());
  const agent = original.slice(0, MAX_LENGTH);
  const found = known.get(agent) ?? { browser: identify(agent, browsers), system: identify(agent, systems) };
  known.set(agent, found);
  return presentParts({
    'user_agent.name': found.browser.name,
    'user_agent.original': original,
    'user_agent.version': found.browser.version,
    'os.name': found.system.name,
    'os.version': found.system.version || undefined,
  });
}

export const userAgentConverters: Functions = { UserAgent: define([text('user_agent')], describe) };
