import './code-editor.css';
import { Transaction, type EditorState, type Extension, type Text } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { useEffect, useEffectEvent, useRef, type RefObject } from 'react';

interface CodeEditorOptions {
  label: string;
  text: string;
  onChange?: (text: string) => void;
  /** Called when the cursor has moved, or the text around it. */
  onMove?: (state: EditorState) => void;
  /** Other extensions make a new editor, so these must stay the same from render to render. */
  extensions: Extension;
}

/** Keeps a CodeMirror editor in `parent`, an element of the class `code-editor`, and its text equal to `text`. */
export function useCodeEditor(
  parent: RefObject<HTMLElement | null>,
  { label, text, onChange, onMove, extensions }: CodeEditorOptions,
): RefObject<EditorView | null> {
  const view = useRef<EditorView>(null);
  const isReplacing = useRef(false);
  const onEdit = useEffectEvent((edited: Text) => isReplacing.current || onChange?.(edited.toString()));
  const onMoved = useEffectEvent((state: EditorState) => onMove?.(state));

  useEffect(() => {
    const editor = new EditorView({
      parent: parent.current ?? undefined,
      extensions: [
        extensions,
        EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
        EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
          if (docChanged) onEdit(state.doc);
          if (docChanged || selectionSet) onMoved(state);
        }),
      ],
    });
    view.current = editor;
    return () => editor.destroy();
  }, [parent, label, extensions]);

  useEffect(() => {
    const editor = view.current;
    if (!editor || editor.state.doc.eq(editor.state.toText(text))) return;
    const annotations = Transaction.addToHistory.of(editor.state.doc.length > 0);
    isReplacing.current = true;
    editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: text }, annotations });
    isReplacing.current = false;
  }, [text, label, extensions]);

  return view;
}
