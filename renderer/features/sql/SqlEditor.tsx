import { acceptCompletion, autocompletion } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { keywordCompletionSource, SQLDialect } from '@codemirror/lang-sql';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { useImperativeHandle, useRef, type KeyboardEvent, type ReactNode, type Ref } from 'react';
import { useCodeEditor } from '../../ui/editor/code-editor';
import { COMPLETION_SOURCES } from './completion';

/** Only the words of queries. The standard's list would colour columns such as `name`, `time` and `value` too. */
const DIALECT = SQLDialect.define({
  keywords:
    'select distinct from where group by all having qualify order asc desc nulls limit offset with recursive as on using ' +
    'join left right full inner cross union except intersect and or not in is like ilike between exists case when then ' +
    'else end cast over partition filter interval exclude describe summarize pivot unpivot values',
  types: 'varchar integer bigint double boolean timestamptz json',
});

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, color: 'var(--accent-text)' },
  { tag: tags.string, color: 'var(--ok)' },
  { tag: tags.number, color: 'var(--value-number)' },
  { tag: [tags.typeName, tags.bool, tags.null], color: 'var(--value-keyword)' },
  { tag: tags.comment, color: 'var(--text-faint)' },
]);

const EXTENSIONS = [
  DIALECT.language,
  syntaxHighlighting(COLOURS),
  autocompletion({ icons: false, override: [...COMPLETION_SOURCES, keywordCompletionSource(DIALECT, true)] }),
  placeholder('SELECT service, count(*) FROM spans GROUP BY service'),
  lineNumbers(),
  history(),
  // Without a list of completions, Tab leaves the editor.
  keymap.of([{ key: 'Tab', run: acceptCompletion }, ...defaultKeymap, ...historyKeymap]),
  EditorView.lineWrapping,
];

export interface SqlEditorHandle {
  insert(text: string): void;
}

interface SqlEditorProps {
  text: string;
  onChange: (text: string) => void;
  onRun: () => void;
  ref: Ref<SqlEditorHandle>;
}

export function SqlEditor({ text, onChange, onRun, ref }: SqlEditorProps): ReactNode {
  const parent = useRef<HTMLDivElement>(null);
  const view = useCodeEditor(parent, { label: 'SQL query', text, onChange, extensions: EXTENSIONS });
  useImperativeHandle(ref, () => ({
    insert(word) {
      view.current?.dispatch(view.current.state.replaceSelection(word));
      view.current?.focus();
    },
  }));

  function runOnKey(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    onRun();
  }
  return <div ref={parent} className="code-editor sql-editor" onKeyDownCapture={runOnKey} />;
}
