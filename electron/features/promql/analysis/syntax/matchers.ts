import type { SyntaxNode } from '@lezer/common';
import type { RE2JS } from 're2js';
import type { Labels } from '../../../../formats/prometheus/samples';
import { messageOf } from '../../../../shared/errors';
import { compileRegex } from '../../../../shared/regex';
import { NAME } from '../labels';
import type { Matcher, Selector } from './ast';
import { childrenOf, type Reader } from './reader';

/** It matches whole values, and its dot matches a newline. */
export function wholeRegex(pattern: string): RE2JS {
  // On its own first, so that an error quotes what was written and a stray bracket can't close the group.
  compileRegex(pattern);
  return compileRegex(`^(?s:${pattern})$`);
}

export function newMatcher(name: string, operator: Matcher['operator'], value: string): Matcher {
  const wanted = operator.startsWith('=');
  if (!operator.endsWith('~')) return { name, operator, value, matches: (text) => (text === value) === wanted };
  const regex = wholeRegex(value);
  return { name, operator, value, matches: (text) => regex.test(text) === wanted };
}

export const matchesAll = (matchers: Matcher[], labels: Labels): boolean =>
  matchers.every(({ name, matches }) => matches(labels.get(name) ?? ''));

function readMatcher(reader: Reader, node: SyntaxNode): Matcher {
  if (node.name === 'QuotedLabelName') return newMatcher(NAME, '=', reader.string(node));
  const name = reader.label(reader.child(node, 0));
  const value = reader.string(reader.child(node, 2));
  try {
    return newMatcher(name, reader.text(reader.child(node, 1)) as Matcher['operator'], value);
  } catch (error) {
    throw reader.fault(node, messageOf(error));
  }
}

/** `mayMatchAll` is for the labels that `info` takes, which select nothing by themselves. */
export function readSelector(reader: Reader, node: SyntaxNode, mayMatchAll = false): Selector {
  const [name, list] = [node.getChild('Identifier'), node.getChild('LabelMatchers')];
  const matchers = (list ? childrenOf(list) : []).map((child) => readMatcher(reader, child));
  if (name) {
    if (matchers.some((matcher) => matcher.name === NAME))
      throw reader.fault(node, 'metric name must not be set twice');
    matchers.unshift(newMatcher(NAME, '=', reader.text(name)));
  }
  if (!mayMatchAll && matchers.every(({ matches }) => matches(''))) {
    throw reader.fault(node, 'vector selector must contain at least one non-empty matcher');
  }
  return { kind: 'selector', type: 'vector', matchers };
}
