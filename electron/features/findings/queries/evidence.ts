import { ATTRIBUTE_TEXT_COLUMNS } from '../../../store/database/attribute-columns';
import { traceIdSql } from '../../../store/database/columns';
import type { Database } from '../../../store/database/database';
import { FALSE, sql } from '../../../store/database/sql';
import { latestCopies } from '../../../store/search/distinct-spans';
import { logFilter, pointFilter, traceFilter } from '../../../store/search/filter';
import type { Search } from '../../../store/search/filter';
import { summariseAtOnce } from '../../../store/summaries/sliced-session';
import type { Portion } from '../../../store/summaries/sliced-session';
import { summariesOf } from '../../../store/summaries/summaries';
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
import type { Inquiry, Scope } from './scope';
import { readSenders } from './senders';
import { readSplitCalls } from './split-calls';
import { readSuspects } from './suspects';

async function scopeOf(portion: Portion): Promise<Scope> {
  const { database, search } = portion;
  const traces = sql`${traceFilter(search)} AND ${await portion.oneCopyEach()}`;
  return { database, filters: { traces, logs: logFilter(search), metrics: pointFilter(search) } };
}

/** The queries run one after another, which leaves room for those of the views. */
export async function readEvidence(
  database: Database,
  search: Search,
  watchedUntil: WatchedUntil,
): Promise<Omit<Evidence, 'rejections'>> {
  const session = await summariesOf(database).sliceIfRepeated('findings', search);
  const inquiry: Inquiry = {
    database,
    pointFilter: pointFilter(search),
    summarise: (summary) =>
      session.summarise({ ...summary, partial: async (portion) => summary.partial(await scopeOf(portion)) }),
  };
  return {
    senders: await readSenders(inquiry),
    keyUses: await readKeyUses(inquiry),
    suspects: await readSuspects(inquiry, attributeTexts),
    nameFamilies: await readNameFamilies(inquiry),
    repeats: await readRepeats(inquiry),
    splitCalls: await readSplitCalls(inquiry),
    mistimed: await readMistimed(inquiry),
    overlaps: await readOverlaps(inquiry),
    dimensions: await readDimensions(inquiry),
    ...(await readParentage(inquiry, watchedUntil)),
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
  const scope = { database, filters: { traces, logs: FALSE, metrics: FALSE } };
  const inquiry: Inquiry = {
    database,
    inTrace,
    pointFilter: FALSE,
    summarise: (summary) => summariseAtOnce(summary, scope),
  };
  const texts = ATTRIBUTE_TEXT_COLUMNS.map((column) => textsOf(scope, 'traces', column, false));
  return {
    senders: [],
    keyUses: [],
    overlaps: [],
    dimensions: [],
    rejections: [],
    suspects: await readSuspects(inquiry, () => Promise.resolve(texts)),
    nameFamilies: await readNameFamilies(inquiry),
    repeats: await readRepeats(inquiry),
    splitCalls: await readSplitCalls(inquiry),
    mistimed: await readMistimed(inquiry),
    ...(await readParentage(inquiry, watchedUntil)),
  };
}
