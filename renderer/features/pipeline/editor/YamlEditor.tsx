import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, setDiagnostics, type Diagnostic } from '@codemirror/lint';
import { EditorState, type Text } from '@codemirror/state';
import { EditorView, highlightActiveLine, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { useEffect, useImperativeHandle, useRef, type ReactNode, type Ref } from 'react';
import type { ConfigProblemView } from '../../../../electron/features/pipeline/contract';
import { useCodeEditor } from '../../../ui/editor/code-editor';
import { COMPLETION, cursorAt, type Cursor } from './completion';

export type Problem = ConfigProblemView & { severity: 'error' | 'warning' };

type Place = Pick<Problem, 'line' | 'column'>;

export interface EditorHandle {
  goTo(place: Place): void;
}

interface YamlEditorProps {
  label: string;
  text: string;
  /** Without it, the text can only be read. */
  onChange?: (text: string) => void;
  /** Absent while the text is being checked: the old marks then move along with it. */
  problems?: Problem[];
  onCursor?: (cursor: Cursor) => void;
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
const READ_ONLY = [READING, EditorState.readOnly.of(true)];
const EDITING = [
  READING,
  lintGutter(),
  lineNumbers(),
  highlightActiveLine(),
  history(),
  COMPLETION,
  keymap.of([...defaultKeymap, ...historyKeymap, indentWithTab]),
];

function rangeOf(text: Text, { line: number = 1, column }: Place): { from: number; to: number } {
  const { from, to, text: content } = text.line(Math.min(number, text.lines));
  return { from: Math.min(to, from + (column ? column - 1 : content.search(/\S|$/))), to };
}

export function YamlEditor({ label, text, onChange, onCursor, problems, ref }: YamlEditorProps): ReactNode {
  const parent = useRef<HTMLDivElement>(null);
  const view = useCodeEditor(parent, {
    label,
    text,
    onChange,
    onMove: (state) => onCursor?.(cursorAt(state, state.selection.main.head)),
    extensions: onChange ? EDITING : READ_ONLY,
  });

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
  }, [view, problems]);

  useImperativeHandle(ref, () => ({
    goTo(problem) {
      const editor = view.current;
      if (!editor) return;
      const anchor = rangeOf(editor.state.doc, problem).from;
      editor.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'center' }) });
      editor.focus();
    },
  }));
  return <div ref={parent} className="code-editor" />;
}
