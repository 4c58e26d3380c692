/** The errors of the session before another, against which an error is new or not. */
import QuickLRU from 'quick-lru';
import { messageOf } from '../../shared/errors';
import type { StoreContext } from '../common/context';
import type { Project } from '../source/project';
import type { Fault } from './analysis/fault';
import { representatives } from './analysis/groups';
import { readOccurrences } from './queries/occurrences';

export interface PreviousErrors {
  session: { id: string; name?: string };
  faults: Fault[];
}

export class PreviousErrorsReader {
  /** By session and project, which decides the own frames. A session that has ended gains no errors. */
  private readonly known = new QuickLRU<string, Fault[]>({ maxSize: 4 });

  constructor(private readonly context: StoreContext) {}

  /** The latest earlier session with spans or logs. A capture looks for a capture first, and an import for an import. */
  async before(sessionId: string, project: Project): Promise<PreviousErrors | undefined> {
    const { sessions, notices } = this.context;
    const all = sessions.list();
    const place = all.findIndex(({ id }) => id === sessionId);
    const isOtherKind = ({ origin }: { origin: string }): number => Number(origin !== all[place]?.origin);
    for (const { id, name, counts } of all.slice(place + 1).sort((a, b) => isOtherKind(a) - isOtherKind(b))) {
      try {
        // A session that a crash ended has no saved counts.
        const { spans, logs } = counts ?? (await sessions.get(id)).counts();
        if (spans + logs > 0) return { session: { id, name }, faults: await this.faultsOf(id, project) };
      } catch (error) {
        notices.show({ id: `session-${id}`, level: 'warning', message: messageOf(error) });
      }
    }
    return undefined;
  }

  private async faultsOf(id: string, project: Project): Promise<Fault[]> {
    const { sessions } = this.context;
    const key = `${id} ${project.id}`;
    const known = this.known.get(key);
    if (known) return known;
    const isLive = sessions.isLive(id);
    const { occurrences } = await readOccurrences((await sessions.get(id)).database, {}, project.has);
    const faults = representatives(new Set(occurrences.flat().map(({ fault }) => fault)));
    if (!isLive) this.known.set(key, faults);
    return faults;
  }
}
