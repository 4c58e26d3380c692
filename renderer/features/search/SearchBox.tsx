import './search.css';
import { Search, X } from 'lucide-react';
import { useId, useRef, useState, type ClipboardEvent, type KeyboardEvent, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { useMenuCommand } from '../../api/desktop';
import { setParams, useParam } from '../../state/location';
import { useSearchFault } from '../../state/search';
import { IconButton } from '../../ui/controls/controls';
import { useShortcut } from '../../ui/shortcuts';
import { openNamedTrace } from './pasted-trace';
import { SavedSearches } from './SavedSearches';
import { Fault, SuggestionList } from './SearchPopups';
import { useSuggestions, type Suggestion } from './suggestions';

interface Draft {
  /** The search in force when it was begun. */
  q: string;
  text: string;
  /** Set while suggestions are wanted. */
  caret?: number;
  /** The label of the suggestion that the arrow keys have reached. */
  chosen?: string;
}

export function SearchBox({ hint }: { hint: string }): ReactNode {
  const q = useParam('q');
  const input = useRef<HTMLInputElement>(null);
  const popupId = useId();
  const [draft, setDraft] = useState<Draft>({ q, text: q });
  if (draft.q !== q) setDraft({ q, text: q });
  const { text } = draft;
  const suggestions = useSuggestions(text, draft.caret);
  const active = suggestions.findIndex(({ kind, label }) => kind + label === draft.chosen);
  const isSuggesting = suggestions.length > 0;
  const reported = useSearchFault();
  const fault = reported?.q === q && !isSuggesting ? reported : undefined;

  function focus(): void {
    input.current?.focus();
    input.current?.select();
  }
  useShortcut('/', 'Search', focus);
  useMenuCommand('find', focus);

  const closeSuggestions = (): void => setDraft({ q, text });
  const suggestIfEmpty = (): void => setDraft({ q, text, caret: text === '' ? 0 : undefined });

  function search(wanted: string): void {
    setDraft({ q, text: wanted });
    setParams({ q: wanted.trim() });
  }
  function take(suggestion: Suggestion): void {
    if (suggestion.kind === 'saved') return search(suggestion.text);
    const caret = suggestion.text[suggestion.caret - 1] === ' ' ? undefined : suggestion.caret;
    flushSync(() => setDraft({ q, text: suggestion.text, caret }));
    input.current?.setSelectionRange(suggestion.caret, suggestion.caret);
  }
  function openedTrace(named: string): boolean {
    const isOpened = openNamedTrace(named);
    if (isOpened) setDraft({ q, text: q });
    return isOpened;
  }
  function choose(index: number): void {
    const next = suggestions.at(index % suggestions.length);
    setDraft({ ...draft, chosen: next && next.kind + next.label });
  }

  function actionFor({ key, shiftKey }: KeyboardEvent): (() => unknown) | undefined {
    const chosen = suggestions[active];
    // In an empty box, Tab moves on as it does anywhere else.
    const completed = chosen ?? (text === '' ? undefined : suggestions[0]);
    if (key === 'Enter') return () => (chosen ? take(chosen) : openedTrace(text) || search(text));
    if (key === 'Tab' && !shiftKey) return completed && (() => take(completed));
    if (key === 'Escape') return isSuggesting ? closeSuggestions : () => input.current?.blur();
    if (key === 'ArrowUp' && isSuggesting) return () => choose(Math.max(active, 0) - 1);
    if (key !== 'ArrowDown') return undefined;
    return () => (isSuggesting ? choose(active + 1) : document.querySelector<HTMLElement>('.list-scroller')?.focus());
  }
  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing) return;
    if (['ArrowLeft', 'ArrowRight', 'Home', 'End'].includes(event.key)) return closeSuggestions();
    const action = actionFor(event);
    if (action) event.preventDefault();
    action?.();
  }
  function onPaste(event: ClipboardEvent<HTMLInputElement>): void {
    const { selectionStart, selectionEnd } = event.currentTarget;
    const replacesAll = selectionStart === 0 && selectionEnd === text.length;
    if (replacesAll && openedTrace(event.clipboardData.getData('text'))) event.preventDefault();
  }

  return (
    <div className="search" role="search">
      <Search />
      <input
        ref={input}
        className="mono"
        role="searchbox"
        aria-label="Search"
        aria-autocomplete="list"
        aria-controls={isSuggesting ? popupId : undefined}
        aria-activedescendant={active >= 0 ? `${popupId}-${active}` : undefined}
        aria-invalid={fault !== undefined}
        aria-describedby={fault && popupId}
        placeholder={`Search, for example ${hint}`}
        spellCheck={false}
        autoComplete="off"
        value={text}
        onChange={({ target: { value, selectionStart } }) =>
          value ? setDraft({ q, text: value, caret: selectionStart ?? undefined }) : search('')
        }
        onFocus={suggestIfEmpty}
        onClick={suggestIfEmpty}
        onBlur={closeSuggestions}
        onKeyDown={onKeyDown}
        onPaste={onPaste}
      />
      {text.trim() !== q && <kbd>Enter</kbd>}
      {text ? <IconButton icon={X} label="Clear search" onClick={() => search('')} /> : <kbd>/</kbd>}
      <SavedSearches q={text.trim()} />
      {isSuggesting && <SuggestionList id={popupId} suggestions={suggestions} active={active} onTake={take} />}
      {fault && <Fault id={popupId} fault={fault} />}
    </div>
  );
}
