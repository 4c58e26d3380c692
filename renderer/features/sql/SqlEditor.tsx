import { autocompletion } from '@codemirror/autocomplete';
import { keywordCompletionSource, SQLDialect } from '@codemirror/lang-sql';
import { lineNumbers, placeholder } from '@codemirror/view';
import { useImperativeHandle, useRef, type ReactNode, type Ref } from 'react';
import { useCodeEditor } from '../../ui/editor/code-editor';
import { onRunKey, QUERY_EDITING } from '../../ui/editor/query-editing';
import { COMPLETION_SOURCES } from './completion';

/** Only the words of queries. The standard's list would colour columns such as `name`, `time` and `value` too. */
const DIALECT = SQLDialect.define({
  keywords:
    'select distinct from where group by all having qualify order asc desc nulls limit offset with recursive as on using ' +
    'join left right full inner cross union except intersect and or not in is like ilike between exists case when then ' +
    'else end cast over partition filter interval exclude describe summarize pivot unpivot values',
  types: 'varchar integer bigint double boolean timestamptz json',
});

const EXTENSIONS = [
  DIALECT.language,
  autocompletion({ icons: false, override: [...COMPLETION_SOURCES, keywordCompletionSource(DIALECT, true)] }),
  placeholder('SELECT service, count(*) FROM spans GROUP BY service'),
  lineNumbers(),
  QUERY_EDITING,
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

  return <div ref={parent} className="code-editor query-editor" onKeyDownCapture={onRunKey(onRun)} />;
}
