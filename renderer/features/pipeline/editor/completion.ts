import {
  acceptCompletion,
  autocompletion,
  insertCompletionText,
  pickedCompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import type { EditorState, Extension } from '@codemirror/state';
import { keymap } from '@codemirror/view';
import type { CompletionResponse, EditorCursor } from '../../../../electron/features/pipeline/contract';
import { call } from '../../../api/client';
import { currentParams } from '../../../state/location';

export type Cursor = Omit<EditorCursor, 'text'>;

/** Unasked, the list opens within a word and where a value starts. Elsewhere, Enter must still make a new line. */
const OPENS_AFTER = /(?:[\w./-]*[\w./]|["[(]|[:,] )$/;

export function cursorAt({ doc }: EditorState, position: number): Cursor {
  const { number, from } = doc.lineAt(position);
  return { line: number, column: position - from + 1 };
}

function optionOf({
  label,
  detail,
  note,
  insert = label,
  closing = '',
  rank = 0,
}: CompletionResponse['offers'][number]): Completion {
  return {
    label,
    detail,
    info: note,
    boost: rank * 50,
    // Another choice follows at once.
    type: /(?:: |\()$/.test(insert) ? 'opening' : undefined,
    apply(view, completion, from, to) {
      const rest = /^[\w./-]*/.exec(view.state.sliceDoc(to, view.state.doc.lineAt(to).to))?.[0] ?? '';
      // In the middle of a word, the whole word is replaced.
      const end = from < to ? to + rest.length : to;
      view.dispatch({
        ...insertCompletionText(view.state, insert + closing, from, end),
        selection: { anchor: from + insert.length },
        annotations: pickedCompletion.of(completion),
      });
    },
  };
}

async function offersAt(context: CompletionContext): Promise<CompletionResult | null> {
  const { state, pos, explicit } = context;
  if (!explicit && !context.matchBefore(OPENS_AFTER)) return null;
  const body = { text: state.doc.toString(), ...cursorAt(state, pos) };
  // The check of the same text tells the user when the engine can't be reached.
  const response = await call('POST /api/config/completions', {
    params: { session: currentParams().session },
    body,
  }).catch(() => undefined);
  if (!response) return null;
  const { typed, offers } = response;
  const isWritten = !explicit && offers.some(({ label, insert = label }) => insert === typed);
  const hasLonger = offers.some(({ label }) => label !== typed && label.startsWith(typed));
  return isWritten && !hasLonger ? null : { from: pos - typed.length, options: offers.map(optionOf) };
}

export const COMPLETION: Extension = [
  autocompletion({ icons: false, override: [offersAt], activateOnCompletion: ({ type }) => type === 'opening' }),
  keymap.of([{ key: 'Tab', run: acceptCompletion }]),
];
