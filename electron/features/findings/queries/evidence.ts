import { ATTRIBUTE_TEXT_COLUMNS } from '../../../store/database/attribute-columns';
import { traceIdSql } from '../../../store/database/columns';
import type { Database } from '../../../store/database/database';
import { FALSE, sql } from '../../../store/database/sql';
import { distinctSpanFilter, latestCopies } from '../../../store/search/distinct-spans';
import { logFilter, pointFilter } from '../../../store/search/filter';
import type { Search } from '../../../store/search/filter';
import type { Evidence } from '../analysis/all-rules';
import { attributeTexts, textsOf } from './attribute-texts';
import { readDimensions } from './dimensions';
import { readKeyUses } from './key-uses';
import { readMistimed } from './mistimed';
import { readNameFamilies } from './names';
import { readOverlaps } from './overlaps';
import { readParentage } from './parents';
import type { WatchedUntil } from './parents';
import { readRepeats } from './repeats';
import { readSenders } from './senders';
import { readSplitCalls } from './split-calls';
import { readSuspects } from './suspects';

/** The queries run one after another, which leaves the store's other reader free for the views. */
export async function readEvidence(
  database: Database,
  search: Search,
  watchedUntil: WatchedUntil,
): Promise<Omit<Evidence, 'rejections'>> {
  const traces = await distinctSpanFilter(database, search);
  const scope = { database, filters: { traces, logs: logFilter(search), metrics: pointFilter(search) } };
  const texts = await attributeTexts(scope);
  return {
    senders: await readSenders(scope),
    keyUses: await readKeyUses(scope, texts),
    suspects: await readSuspects(scope, texts),
    nameFamilies: await readNameFamilies(scope),
    repeats: await readRepeats(scope),
    splitCalls: await readSplitCalls(scope),
    mistimed: await readMistimed(scope),
    overlaps: await readOverlaps(scope),
    dimensions: await readDimensions(scope),
    ...(await readParentage(scope, watchedUntil)),
  };
}

/** For the rules that concern particular spans. Those about a whole service, a library or metrics get nothing. */
export async function readTraceEvidence(
  database: Database,
  traceId: string,
  watchedUntil: WatchedUntil,
): Promise<Evidence> {
  const inTrace = sql`trace_id = ${traceIdSql(traceId)}`;
  const oneCopyEach = sql`SELECT min(key) FROM spans WHERE ${latestCopies(inTrace)} GROUP BY span_id, time, duration`;
  const traces = sql`${inTrace} AND key IN (${oneCopyEach})`;
  const scope = { database, inTrace, filters: { traces, logs: FALSE, metrics: FALSE } };
  const texts = ATTRIBUTE_TEXT_COLUMNS.map((column) => textsOf(scope, 'traces', column, false));
  return {
    senders: [],
    keyUses: [],
    overlaps: [],
    dimensions: [],
    rejections: [],
    suspects: await readSuspects(scope, texts),
    nameFamilies: await readNameFamilies(scope),
    repeats: await readRepeats(scope),
    splitCalls: await readSplitCalls(scope),
    mistimed: await readMistimed(scope),
    ...(await readParentage(scope, watchedUntil)),
  };
}
