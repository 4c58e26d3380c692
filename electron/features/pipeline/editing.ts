/** What the editor asks about the place of its cursor. */
import { compileValue, forEachTarget } from '../../collector/component/ottl';
import { OttlError } from '../../collector/component/ottl/error';
import { isMap } from '../../collector/component/ottl/values';
import { complete } from '../../collector/config/completion/complete';
import type { KeyQuestion } from '../../collector/config/completion/offer';
import { placeAt } from '../../collector/config/completion/place';
import { typeOf } from '../../collector/config/document';
import { ConfigError } from '../../collector/config/problems';
import { lineEffect, type LineTrial } from '../../collector/service/preview/line-effect';
import type { Signal } from '../../otlp/model';
import type { Database } from '../../store/database/database';
import { readLatest } from '../../store/search/read-batches';
import { attributeKeys } from '../search/queries';
import { choicesIn } from './config-responses';
import type { PipelineContext } from './context';
import type { CompletionResponse, EditorCursor, LineEffectResponse } from './contract';
import { itemDiff } from './responses';

const STORED_RECORDS = 2000;
const MOST_KEYS = 200;

/** For any map but the attributes that the store has columns for: the path is read from the latest records. */
async function keysInLatest(
  database: Database,
  signal: Signal,
  { map, context, typed }: KeyQuestion,
): Promise<string[]> {
  const keys = new Set<string>();
  const batches = await readLatest(database, signal, STORED_RECORDS);
  const unlessUnreadable = (read: () => void): void => {
    try {
      read();
    } catch (error) {
      // A misspelt path has no keys, and nor has a record whose value there is no map.
      if (!(error instanceof OttlError)) throw error;
    }
  };
  unlessUnreadable(() => {
    const path = compileValue(map, context);
    for (const batch of batches) {
      forEachTarget(batch, context, (target) =>
        unlessUnreadable(() => {
          const value = path.run(target);
          if (isMap(value)) for (const { key } of value.entries) keys.add(key);
        }),
      );
    }
  });
  return [...keys].filter((key) => key.toLowerCase().includes(typed.toLowerCase())).slice(0, MOST_KEYS);
}

/** Only from what is stored, which the processors have masked. */
async function storedKeys(database: Database, question: KeyQuestion): Promise<string[]> {
  const { signals, context, map, typed: text } = question;
  const owner = context === 'resource' ? context : ['span', 'log', 'datapoint'].includes(context) && 'record';
  const hasColumns = /^(?:\w+\.)?attributes$/.test(map);
  const lists = await Promise.all(
    signals.map((signal) =>
      owner && hasColumns
        ? attributeKeys(database, owner, { signal, text, limit: MOST_KEYS })
        : keysInLatest(database, signal, question),
    ),
  );
  return [...new Set(lists.flat())];
}

export function completionsAt({ text, ...cursor }: EditorCursor, database: Database): Promise<CompletionResponse> {
  return complete(text, cursor, (question) => storedKeys(database, question));
}

type Role = NonNullable<LineEffectResponse['line']>['role'];

const SHOWN_AS = {
  statement: { changed: 'changed', matched: 'unchanged', failed: 'failed', unmatched: 'unmatched' },
  filter: { changed: 'dropped', matched: 'dropped', failed: 'failed', unmatched: 'kept' },
  guard: { changed: 'matched', matched: 'matched', failed: 'failed', unmatched: 'unmatched' },
} as const;

function trialView({ examples, ...trial }: LineTrial, role: Role): LineEffectResponse['trial'] {
  return {
    ...trial,
    examples: examples.map(({ outcome, error, ...record }) => ({
      ...itemDiff({ ...record, outcome: 'changed', reason: error }),
      outcome: SHOWN_AS[role][outcome],
    })),
  };
}

export async function effectAt(
  { collector, config }: PipelineContext,
  { text, ...cursor }: EditorCursor,
  database: Database,
): Promise<LineEffectResponse> {
  const { ottl } = (await placeAt(text, cursor)) ?? {};
  const processor = ottl?.path[0] === 'processors' ? String(ottl.path[1]) : '';
  const type = typeOf(processor);
  if (!ottl?.part.value || (type !== 'transform' && type !== 'filter')) return {};
  const role: Role = type === 'filter' ? type : ottl.kind === 'statement' ? ottl.kind : 'guard';
  const line = { processor, role };

  // Of a manifest's configs, the one that the cursor is in. A rehearsal fetches nothing, and opens despite a bad line.
  const select = choicesIn(text)
    .sort((a, b) => (a.line ?? 0) - (b.line ?? 0))
    .findLast((choice) => (choice.line ?? 0) <= cursor.line)?.name;
  try {
    const draft = await config.load({ text, select, rehearse: true });
    const stored = (signal: Signal): ReturnType<typeof readLatest> => readLatest(database, signal, STORED_RECORDS);
    const effect = await lineEffect(ottl, draft, collector.comparedWith(draft), stored);
    return 'trial' in effect ? { line, trial: trialView(effect.trial, role) } : { line, ...effect };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    const isOwn = ({ path, line: at }: ConfigError['problems'][number]): boolean =>
      at === cursor.line || path.join() === ottl.path.join();
    const own = error.problems.find(isOwn);
    return own ? { line, error: own.message } : { line, obstacle: 'The config has errors elsewhere to mend first.' };
  }
}
