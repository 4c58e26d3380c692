import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, setDiagnostics, type Diagnostic } from '@codemirror/lint';
import { EditorState, Transaction, type Extension, type Text } from '@codemirror/state';
import { EditorView, highlightActiveLine, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { useEffect, useEffectEvent, useImperativeHandle, useRef, type ReactNode, type Ref } from 'react';
import type { ConfigProblemView } from '../../../../electron/features/pipeline/contract';

export type Problem = ConfigProblemView & { severity: 'error' | 'warning' };

export interface EditorHandle {
  goTo(problem: Problem): void;
}

interface YamlEditorProps {
  label: string;
  text: string;
  /** Without it, the text can only be read. */
  onChange?: (text: string) => void;
  /** Absent while the text is being checked: the old marks then move along with it. */
  problems?: Problem[];
  ref?: Ref<EditorHandle>;
}

const COLOURS = HighlightStyle.define([
  { tag: tags.propertyName, color: 'var(--accent-text)' },
  { tag: tags.string, color: 'var(--ok)' },
  { tag: tags.comment, color: 'var(--text-faint)' },
  { tag: [tags.labelName, tags.typeName], color: 'var(--value-keyword)' },
  { tag: [tags.punctuation, tags.separator], color: 'var(--text-faint)' },
]);

const READING = [yaml(), syntaxHighlighting(COLOURS), EditorView.lineWrapping];
const EDITING = [
  lintGutter(),
  lineNumbers(),
  highlightActiveLine(),
  history(),
  keymap.of([...defaultKeymap, ...historyKeymap, indentWithTab]),
];

function rangeOf(text: Text, { line: number = 1, column }: Problem): { from: number; to: number } {
  const { from, to, text: content } = text.line(Math.min(number, text.lines));
  return { from: Math.min(to, from + (column ? column - 1 : content.search(/\S|$/))), to };
}

export function YamlEditor({ label, text, onChange, problems, ref }: YamlEditorProps): ReactNode {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const isEditable = onChange !== undefined;
  const isReplacing = useRef(false);
  const onEdit = useEffectEvent((edited: Text) => isReplacing.current || onChange?.(edited.toString()));

  useEffect(() => {
    const extensions: Extension = [
      READING,
      isEditable ? EDITING : EditorState.readOnly.of(true),
      EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
      EditorView.updateListener.of(({ docChanged, state }) => void (docChanged && onEdit(state.doc))),
    ];
    const editor = new EditorView({ parent: parent.current ?? undefined, extensions });
    view.current = editor;
    return () => editor.destroy();
  }, [label, isEditable]);

  useEffect(() => {
    const editor = view.current;
    if (!editor || editor.state.doc.eq(editor.state.toText(text))) return;
    const annotations = Transaction.addToHistory.of(editor.state.doc.length > 0);
    isReplacing.current = true;
    editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: text }, annotations });
    isReplacing.current = false;
  }, [text]);

  useEffect(() => {
    const editor = view.current;
    if (!editor || !problems) return;
    const marks = problems
      .filter(({ line }) => line !== undefined)
      .map((problem): Diagnostic => ({
        ...rangeOf(editor.state.doc, problem),
        severity: problem.severity,
        message: problem.message,
      }));
    editor.dispatch(setDiagnostics(editor.state, marks));
  }, [problems]);

  useImperativeHandle(ref, () => ({
    goTo(problem) {
      const editor = view.current;
      if (!editor) return;
      const anchor = rangeOf(editor.state.doc, problem).from;
      editor.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'center' }) });
      editor.focus();
    },
  }));
  return <div ref={parent} className="yaml-editor" />;
}
