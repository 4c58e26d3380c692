import './sql.css';
import { ChevronDown, Play, Square } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { createStore, useStore } from 'zustand';
import { EXAMPLES } from '../../../electron/features/sql/analysis/examples';
import { setParams, useParam } from '../../state/location';
import { Button } from '../../ui/controls/controls';
import { LONGEST_IN_URL, RUN_KEY } from '../../ui/editor/query-editing';
import { Split } from '../../ui/layout/Split';
import { Menu, MenuItem } from '../../ui/overlays/Menu';
import { Results } from './Results';
import { cancelSqlQuery, rerunSqlQuery, useSqlQuery } from './sql-query';
import { SqlEditor, type SqlEditorHandle } from './SqlEditor';
import { ViewList } from './ViewList';

/** What the URL does not hold, kept while other views are visited. `draft` is an edit of the query `of`. */
const unlinked = createStore<{ draft?: { of: string; text: string }; longQuery: string }>(() => ({ longQuery: '' }));

export default function SqlView(): ReactNode {
  const { draft, longQuery } = useStore(unlinked);
  const sql = useParam('sql') || longQuery;
  const text = draft?.of === sql ? draft.text : sql;
  const query = useSqlQuery(sql);
  const editor = useRef<SqlEditorHandle>(null);

  function run(next: string): void {
    if (next.trim() === '') return;
    const isLong = encodeURIComponent(next).length > LONGEST_IN_URL;
    unlinked.setState({ draft: undefined, longQuery: isLong ? next : '' });
    if (next === sql) rerunSqlQuery();
    else setParams({ sql: isLong ? undefined : next });
  }

  const editing = (
    <div className="pane">
      <header className="pane-header">
        {query.isFetching ? (
          <Button className="sql-run" icon={Square} onClick={cancelSqlQuery}>
            Cancel
          </Button>
        ) : (
          <Button
            className="sql-run"
            variant="primary"
            icon={Play}
            disabled={text.trim() === ''}
            onClick={() => run(text)}
          >
            Run
          </Button>
        )}
        <span className="faint spacer">{RUN_KEY}</span>
        <Menu
          align="end"
          trigger={
            <Button variant="ghost">
              Examples <ChevronDown />
            </Button>
          }
        >
          {EXAMPLES.map((example) => (
            <MenuItem key={example.title} onSelect={() => run(example.sql)}>
              {example.title}
            </MenuItem>
          ))}
        </Menu>
      </header>
      <SqlEditor
        ref={editor}
        text={text}
        onChange={(edited) => unlinked.setState({ draft: { of: sql, text: edited } })}
        onRun={() => run(text)}
      />
    </div>
  );
  return (
    <div className="sql-view">
      <Split
        id="sql"
        stackBelow={Infinity}
        detailPercent={70}
        main={editing}
        detail={<Results query={query} hasRun={sql !== ''} onExample={run} />}
      />
      <ViewList onPick={(name) => editor.current?.insert(name)} />
    </div>
  );
}
