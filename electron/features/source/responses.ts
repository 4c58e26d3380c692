import type { Preferences } from '../settings/contract';
import { editorUrl } from './analysis/editors';
import { excerptOf } from './analysis/source-text';
import type { Lookup } from './contract';
import type { Found } from './project';

export function lookupView(found: Found | string, editor: Preferences['editor'], withExcerpt: boolean): Lookup {
  if (typeof found === 'string') return { problem: found };
  const { path, line, column, lines, isCurrent } = found;
  const excerpt = withExcerpt && isCurrent && line ? excerptOf(lines, line) : undefined;
  return { file: { path, line, editorUrl: editorUrl(editor, { file: path, line, column }), excerpt } };
}
