import { Hono } from 'hono';
import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { limitOf, searchOf } from '../common/requests';
import type { PipelineContext } from '../pipeline/context';
import { isFindingId, runRules } from './analysis/all-rules';
import { totalCount } from './analysis/finding';
import type { FindingsResponse } from './contract';
import { readEvidence } from './queries/evidence';
import { readExamples } from './queries/examples';
import { findingView } from './responses';

async function findingsResponse(
  c: Context,
  { sessions, collector, settings }: PipelineContext,
): Promise<FindingsResponse> {
  const startedAt = performance.now();
  const [search, limit] = [searchOf(c), limitOf(c)];
  const { id, database } = await sessions.get(c.req.query('session'));
  const isImport = sessions.list().some((entry) => entry.id === id && entry.origin === 'import');
  const evidence = await readEvidence(database, search, isImport ? 'last-span' : { ms: Date.now() });
  // What was refused is no record, so a search that asks for certain records leaves it out.
  const hasRefusals = sessions.isLive(id) && search.terms.every(({ negated }) => negated);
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

export function findingRoutes(context: PipelineContext): Hono {
  return new Hono()
    .get('/findings', async (c) => c.json(await findingsResponse(c, context)))
    .on(['POST', 'DELETE'], '/findings/:id/mute', async (c) => {
      const id = c.req.param('id');
      if (!isFindingId(id)) {
        throw new HTTPException(400, {
          message: 'A finding’s id is its rule and eight hex digits, such as clock-skew-0a1b2c3d.',
        });
      }
      const muted = c.req.method === 'POST';
      await context.settings.update((data) => {
        data.mutedFindings = [...data.mutedFindings.filter((other) => other !== id), ...(muted ? [id] : [])];
      });
      return c.json({ id, muted });
    });
}
