/** What the editors of queries share. Their element has the class `query-editor`. */
import { acceptCompletion } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { EditorView, keymap } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { KeyboardEventHandler } from 'react';

export const RUN_KEY = navigator.userAgent.includes('Mac') ? '⌘ Enter' : 'Ctrl+Enter';
/** The server refuses a longer address, so such a page could not be loaded again. */
export const LONGEST_IN_URL = 8000;

const COLOURS = HighlightStyle.define([
  { tag: [tags.keyword, tags.function(tags.variableName)], color: 'var(--accent-text)' },
  { tag: tags.string, color: 'var(--ok)' },
  { tag: tags.number, color: 'var(--value-number)' },
  { tag: [tags.typeName, tags.labelName, tags.bool, tags.null], color: 'var(--value-keyword)' },
  { tag: tags.comment, color: 'var(--text-faint)' },
]);

export const QUERY_EDITING = [
  syntaxHighlighting(COLOURS),
  history(),
  // Without a list of completions, Tab leaves the editor.
  keymap.of([{ key: 'Tab', run: acceptCompletion }, ...defaultKeymap, ...historyKeymap]),
  EditorView.lineWrapping,
];

/** For `onKeyDownCapture`. */
export const onRunKey =
  (run: () => void): KeyboardEventHandler =>
  (event) => {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    run();
  };
