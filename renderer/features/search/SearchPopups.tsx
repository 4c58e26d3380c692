import { Bookmark, Equal, Tag } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SearchFault } from '../../state/search';
import type { Suggestion } from './suggestions';

/** Characters shown on each side of a fault. */
const CONTEXT = 30;

const ICONS = { saved: Bookmark, key: Tag, value: Equal };

export function Fault({ id, fault: { q, start, end, message } }: { id: string; fault: SearchFault }): ReactNode {
  return (
    <div id={id} className="search-popup search-fault" role="alert">
      <code>
        {q.slice(Math.max(0, start - CONTEXT), start)}
        <mark>{q.slice(start, end) || ' '}</mark>
        {q.slice(end, end + CONTEXT)}
      </code>
      <p className="error-text">{message}</p>
    </div>
  );
}

interface SuggestionListProps {
  /** An option's id is this, a hyphen and its index. */
  id: string;
  suggestions: Suggestion[];
  active: number;
  onTake: (suggestion: Suggestion) => void;
}

export function SuggestionList({ id, suggestions, active, onTake }: SuggestionListProps): ReactNode {
  return (
    // A click must leave the focus in the search box.
    <div className="search-popup search-suggestions" onMouseDown={(event) => event.preventDefault()}>
      <div id={id} role="listbox" aria-label="Suggestions">
        {suggestions.map((suggestion, index) => {
          const { kind, label, text } = suggestion;
          const Icon = ICONS[kind];
          return (
            <div
              key={kind + label}
              id={`${id}-${index}`}
              className="menu-item"
              role="option"
              aria-selected={index === active}
              onClick={() => onTake(suggestion)}
            >
              <Icon />
              <span className={kind === 'saved' ? 'truncate' : 'truncate mono'}>{label}</span>
              {kind === 'saved' && label !== text && <code className="truncate spacer muted">{text}</code>}
            </div>
          );
        })}
      </div>
      <p className="search-help">
        <code>= != &gt; &lt; ~ * has:key -term OR ( )</code>
        <span>
          <kbd>Tab</kbd> completes
        </span>
      </p>
    </div>
  );
}
