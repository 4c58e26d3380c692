import type { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { Search } from '../../store/search/filter';
import type { StoreContext } from '../common/context';
import { searchFrom } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { isFindingId, runRules } from './analysis/all-rules';
import { MAX_SPANS_IN_TRACE, totalCount } from './analysis/finding';
import type { Rejection } from './analysis/rules/rejected-request';
import { FINDING_ROUTES } from './contract';
import type { FindingsResponse, MuteResponse, TraceFinding } from './contract';
import { readEvidence, readTraceEvidence } from './queries/evidence';
import { readExamples } from './queries/examples';
import type { WatchedUntil } from './queries/parents';
import { findingView } from './responses';

interface FindingContext extends StoreContext {
  /** Absent while no engine runs, when nothing is refused. */
  collector?: { refusals: { list(): Rejection[] } };
}

function watchedUntil(sessions: StoreContext['sessions'], id: string): WatchedUntil {
  const isImport = sessions.list().some((entry) => entry.id === id && entry.origin === 'import');
  return isImport ? 'last-span' : { ms: Date.now() };
}

async function traceFindings(
  { sessions, settings }: StoreContext,
  { session, traceId }: { session?: string; traceId: string },
): Promise<TraceFinding[]> {
  const { id: sessionId, database } = await sessions.get(session);
  const evidence = await readTraceEvidence(database, traceId, watchedUntil(sessions, sessionId));
  return runRules(evidence, MAX_SPANS_IN_TRACE)
    .filter(({ id, examples }) => examples.length > 0 && !settings.data.mutedFindings.includes(id))
    .map(({ id, rule, level, title, detail, why, fix, examples }) => {
      const keys = [...new Set(examples.map(({ key }) => key))];
      return { id, rule, level, title, detail, why, fix, keys };
    });
}

async function findingsResponse(
  { sessions, collector, settings }: FindingContext,
  search: Search,
  { session, limit }: { session?: string; limit: number },
): Promise<FindingsResponse> {
  const startedAt = performance.now();
  const { id, database } = await sessions.get(session);
  const evidence = await readEvidence(database, search, watchedUntil(sessions, id));
  // What was refused is no record, so a search that asks for certain records leaves it out.
  const hasRefusals = collector && sessions.isLive(id) && search.terms.every(({ negated }) => negated);
  const all = runRules({ ...evidence, rejections: hasRefusals ? collector.refusals.list() : [] });

  const mutedIds = new Set(settings.data.mutedFindings);
  const unmuted = all.filter((finding) => !mutedIds.has(finding.id));
  const findings = unmuted.slice(0, limit);
  const muted = all.filter((finding) => mutedIds.has(finding.id)).slice(0, limit);
  const keys = [...findings, ...muted].flatMap(({ examples }) => examples.map(({ key }) => key));
  const rows = await readExamples(database, keys);
  return {
    findings: findings.map((finding) => findingView(finding, rows)),
    total: unmuted.length,
    muted: muted.map((finding) => findingView(finding, rows)),
    awaitingParents: totalCount(evidence.orphans.filter(({ isOverdue }) => !isOverdue)),
    tookMs: Math.round(performance.now() - startedAt),
  };
}

export function findingRoutes(context: FindingContext): Hono {
  async function setMuted(id: string, muted: boolean): Promise<MuteResponse> {
    if (!isFindingId(id)) {
      throw new HTTPException(400, {
        message: 'A finding’s id is its rule and eight hex digits, such as clock-skew-0a1b2c3d.',
      });
    }
    await context.settings.update((data) => {
      data.mutedFindings = [...data.mutedFindings.filter((other) => other !== id), ...(muted ? [id] : [])];
    });
    return { id, muted };
  }

  return serveRoutes(FINDING_ROUTES, {
    'GET /api/findings': ({ params }) => findingsResponse(context, searchFrom(params), params),
    'GET /api/traces/{traceId}/findings': async ({ params }) => ({ findings: await traceFindings(context, params) }),
    'POST /api/findings/{id}/mute': ({ params }) => setMuted(params.id, true),
    'DELETE /api/findings/{id}/mute': ({ params }) => setMuted(params.id, false),
  });
}
