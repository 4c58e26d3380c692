import { NO_COUNTS, totalOf } from '../rows/counts';
import type { Counts } from '../rows/counts';
import type { SessionEntry } from '../settings/settings';
import type { Session } from './session';
import { MAX_LOG_BYTES } from './session-writer';
import type { Sessions } from './sessions';

/** However much the kept sessions take, the live one has this share of the cap. */
const LIVE_FLOOR = 0.25;
/** Trimming goes this far below the limit, so that it is needed seldom. */
const TRIM_TO = 0.85;
/** The live session's log is checkpointed at this share of its room, which is then the step in which the file grows. */
const LOG_SHARE = 1 / 16;
const LEAST_LOG_BYTES = 500_000;
/** Compacting takes room of its own, so a flood's overshoot is left until the flood ends, up to this much. */
const FLOOD_TOLERANCE = 1.5;
/** For the settings, the lock and the token. */
const SMALL_FILES_BYTES = 200_000;

export interface CapCheck {
  capBytes: number;
  /** While data pours in: the size of the log at its last checkpoint. */
  floodStepBytes?: number;
  /** The first check of a run, which finds what a crash or an earlier release left. */
  isFirst?: boolean;
}

export interface Removal {
  sessions: number;
  trimmed: Counts;
  /** What is left is named or imported, and over the cap. */
  isStillOver: boolean;
  /** Another check may free more. */
  isUnfinished: boolean;
}

const isRemovable = ({ name, origin }: SessionEntry): boolean => name === undefined && origin === 'capture';

const logLimit = (room: number): number => Math.min(Math.max(room * LOG_SHARE, LEAST_LOG_BYTES), MAX_LOG_BYTES);

/** What the records may take: the rest is for the log, and for the rows that its checkpoint adds to the file. */
const recordsLimit = (room: number, stepBytes = 0): number =>
  Math.max(room - 2 * Math.max(logLimit(room), stepBytes), room / 2);

/** Brings the folder under the cap: the oldest unnamed sessions go first, then the oldest items of the live one. */
export function enforceCap(sessions: Sessions, check: CapCheck): Promise<Removal> {
  return new CapEnforcement(sessions, check).run();
}

class CapEnforcement {
  private readonly removal: Removal = { sessions: 0, trimmed: NO_COUNTS, isStillOver: false, isUnfinished: false };
  private readonly live: Sessions['live'];
  private readonly budget: number;

  constructor(
    private readonly sessions: Sessions,
    private readonly check: CapCheck,
  ) {
    this.live = sessions.live;
    this.budget = check.capBytes - Math.min(SMALL_FILES_BYTES, check.capBytes / 10);
  }

  async run(): Promise<Removal> {
    await this.removePast();
    const { live, budget, removal } = this;
    // The user has cleared it, or begun another.
    if (!this.sessions.isLive(live.id)) return { ...removal, isUnfinished: true };
    const keptBytes = this.bytesOf(this.past.filter((entry) => !isRemovable(entry)));
    const room = Math.max(budget - keptBytes, budget * LIVE_FLOOR);
    const mayTrim = this.mayRemove(live.id);
    live.writer.maxLogBytes = mayTrim ? logLimit(room) : MAX_LOG_BYTES;
    if (mayTrim && !this.past.some(isRemovable)) await this.fitLive(room);
    else await this.checkpointIfEnough(this.liveBytes - room);
    removal.isStillOver = keptBytes + (mayTrim ? Math.min(this.liveBytes, room) : this.liveBytes) > budget;
    return removal;
  }

  private async removePast(): Promise<void> {
    const removable = this.past.filter(isRemovable);
    for (const { id } of removable) {
      await this.checkpointIfEnough(this.excessBytes);
      if (this.excessBytes <= 0) return;
      if (!this.mayRemove(id)) continue;
      const room = this.sessions.storedBytes(id) - this.excessBytes;
      // A run that ended in a flood may have left its session too large, which must not cost all of it.
      if (this.check.isFirst && id === removable.at(-1)?.id && room >= this.budget * LIVE_FLOOR) {
        await this.shrink(await this.sessions.get(id), room);
      } else {
        await this.sessions.remove(id);
        this.removal.sessions++;
      }
    }
  }

  private async fitLive(room: number): Promise<void> {
    const { floodStepBytes } = this.check;
    if (floodStepBytes === undefined) {
      await this.checkpointIfEnough(this.liveBytes - room);
      if (this.liveBytes > room) await this.shrink(this.live, room);
    } else if (this.liveBytes - this.live.database.logBytes() > room * FLOOD_TOLERANCE) {
      await this.shrink(this.live, room);
    } else {
      // Ahead of need: the file then reuses its room, and never grows past the cap.
      const limit = recordsLimit(room, floodStepBytes);
      if (this.liveBytes > limit) this.count(await this.live.writer.trim(limit, limit * TRIM_TO));
      this.removal.isUnfinished = true;
    }
  }

  /** Sizes after compression can only be estimated, so it may take several goes. The live session's come a check apart. */
  private async shrink(session: Session, room: number): Promise<void> {
    do {
      this.count(await session.shrink(recordsLimit(room) * TRIM_TO, logLimit(room)));
      if (this.sessions.storedBytes(session.id) <= room) return;
      if (totalOf(session.counts()) === 0) {
        throw new Error('the resources and metric names of a session fill the cap by themselves. Clear or delete it.');
      }
    } while (session !== this.live && this.mayRemove(session.id));
  }

  /** The log takes several times the room that its rows will, and nothing should be removed for that. */
  private async checkpointIfEnough(excessBytes: number): Promise<void> {
    if (excessBytes > 0 && excessBytes <= this.live.database.logBytes()) await this.live.writer.checkpoint();
  }

  private count({ spans, logs, metricPoints }: Counts): void {
    const { trimmed } = this.removal;
    this.removal.trimmed = {
      spans: trimmed.spans + spans,
      logs: trimmed.logs + logs,
      metricPoints: trimmed.metricPoints + metricPoints,
    };
    this.removal.isUnfinished = true;
  }

  /** Asked anew before each step, since the user may name a session at any time. */
  private mayRemove(id: string): boolean {
    return this.sessions.list().some((entry) => entry.id === id && isRemovable(entry));
  }

  /** Oldest first. */
  private get past(): SessionEntry[] {
    const isPast = ({ id }: SessionEntry): boolean => id !== this.live.id && !this.sessions.isLive(id);
    return this.sessions.list().filter(isPast).reverse();
  }

  private get liveBytes(): number {
    return this.sessions.storedBytes(this.live.id);
  }

  private get excessBytes(): number {
    return this.bytesOf(this.past) + this.liveBytes - this.budget;
  }

  private bytesOf(entries: SessionEntry[]): number {
    return entries.reduce((sum, { id }) => sum + this.sessions.storedBytes(id), 0);
  }
}
