import type { Hono } from 'hono';
import { groupBy } from '../../shared/group-by';
import type { StoreContext } from '../common/context';
import { searchFrom } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { Project } from '../source/project';
import type { Fault } from './analysis/fault';
import { groupKeys, seenBefore } from './analysis/groups';
import { fullest } from './analysis/sightings';
import type { Occurrence, Sighting } from './analysis/sightings';
import { ERROR_ROUTES } from './contract';
import { PreviousErrorsReader } from './previous-errors';
import { matchingOccurrences } from './queries/matches';
import { readOccurrences } from './queries/occurrences';
import { readStacks } from './queries/record-text';
import { groupView, newestFirst, timelineOf } from './responses';
import type { Group } from './responses';

const faultOf = (occurrence: Occurrence): Fault => fullest(occurrence).fault;
const latestOf = ({ occurrences: [latest] }: Group): Sighting => fullest(latest);

export function errorRoutes(context: StoreContext): Hono {
  const previousErrors = new PreviousErrorsReader(context);
  return serveRoutes(ERROR_ROUTES, {
    async 'GET /api/errors'({ params }) {
      const search = searchFrom(params);
      const { id, database } = await context.sessions.get(params.session);
      const project = await Project.open(context.settings);
      const { occurrences: all, isPartial } = await readOccurrences(database, search, project.has);
      const matching = (await matchingOccurrences(database, all, search)).sort(newestFirst);

      // Of all the errors, so that a search changes neither a group's id nor whether it is new.
      const faults = [...new Set(all.map(faultOf))];
      const keys = groupKeys(faults);
      const previous = await previousErrors.before(id, project);
      const oldKeys = previous && new Set(Array.from(seenBefore(faults, previous.faults), (fault) => keys.get(fault)));

      const groups = Array.from(
        groupBy(matching, (occurrence) => keys.get(faultOf(occurrence)) ?? ''),
        ([key, occurrences]): Group => ({ key, occurrences }),
      ).sort((a, b) => b.occurrences.length - a.occurrences.length);
      const shown = groups.slice(0, params.limit);
      const stacks = await readStacks(database, shown.map(latestOf));
      const timeline = timelineOf(matching, search);
      return {
        groups: shown.map((group) =>
          groupView(group, timeline, { stack: stacks.get(latestOf(group)), isNew: oldKeys?.has(group.key) === false }),
        ),
        total: groups.length,
        occurrences: matching.length,
        timeline: { startTime: String(timeline.start), stepNs: Number(timeline.step) },
        previousSession: previous?.session,
        isPartial,
      };
    },
  });
}
