import { autocompletion, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { setDiagnostics, type Diagnostic } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import { keymap, placeholder, tooltips } from '@codemirror/view';
import { PromQLExtension } from '@prometheus-io/codemirror-promql';
import { useEffect, useRef, type ReactNode } from 'react';
import { useCodeEditor } from '../../ui/editor/code-editor';
import { onRunKey, QUERY_EDITING } from '../../ui/editor/query-editing';
import { SESSION_NAMES } from './completion';

const EXTENSIONS = [
  // The evaluator says what is wrong, so that there is one opinion.
  new PromQLExtension().activateLinter(false).setComplete({ remote: SESSION_NAMES }).asExtension(),
  autocompletion({ icons: false }),
  tooltips({ position: 'fixed' }),
  closeBrackets(),
  keymap.of(closeBracketsKeymap),
  placeholder('sum by (job) (rate(http_server_request_duration_seconds_count[5m]))'),
  QUERY_EDITING,
];

/** Marks the word at the line and column that the message starts with. */
function diagnosticsOf(doc: Text, fault = ''): Diagnostic[] {
  const [, line, column, message] = /^(\d+):(\d+): (.*)/s.exec(fault) ?? [];
  if (message === undefined || Number(line) > doc.lines) return [];
  const from = Math.max(0, Math.min(doc.line(Number(line)).from + Number(column), doc.length) - 1);
  const length = /^\w+/.exec(doc.sliceString(from))?.[0].length ?? 1;
  return [{ from, to: Math.min(from + length, doc.length), severity: 'error', message }];
}

interface PromqlEditorProps {
  text: string;
  /** What the evaluator said of this very text. */
  fault?: string;
  onChange: (text: string) => void;
  onRun: () => void;
}

export function PromqlEditor({ text, fault, onChange, onRun }: PromqlEditorProps): ReactNode {
  const parent = useRef<HTMLDivElement>(null);
  const view = useCodeEditor(parent, { label: 'PromQL query', text, onChange, extensions: EXTENSIONS });
  useEffect(() => {
    const editor = view.current;
    editor?.dispatch(setDiagnostics(editor.state, diagnosticsOf(editor.state.doc, fault)));
  }, [view, fault]);
  return <div ref={parent} className="code-editor query-editor promql-editor" onKeyDownCapture={onRunKey(onRun)} />;
}
