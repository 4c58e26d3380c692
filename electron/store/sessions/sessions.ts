import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { codeOf, messageOf } from '../../shared/errors';
import { PRIVATE_FOLDER } from '../../shared/private-files';
import { isDamage, SCRATCH_FILE, SessionGoneError } from '../database/database';
import { totalOf } from '../rows/counts';
import type { Counts } from '../rows/counts';
import { newSessionId, recoveredName, timeInId } from '../settings/session-ids';
import type { SessionEntry, Settings } from '../settings/settings';
import { importWriter } from './import-writer';
import type { ImportWriter } from './import-writer';
import { OpenSessions } from './open-sessions';
import {
  createSessionFile,
  hasJournal,
  moveSessionFile,
  openSessionFile,
  removeSessionFile,
  sessionFileBytes,
} from './session';
import type { Session, WritableSession } from './session';

/** Writes an import. It may keep a file at `scratchPath`, which is removed afterwards. */
type Fill<Result> = (write: ImportWriter, scratchPath: string) => Promise<Result>;
type Imported<Result> = { id: string; counts: Counts; result: Result };

const isEmpty = (counts: Counts): boolean => totalOf(counts) === 0;

function newEntry(origin: SessionEntry['origin'], name: string | undefined): SessionEntry {
  const createdAtMs = Date.now();
  return { id: newSessionId(createdAtMs), name, origin, createdAtMs };
}

/**
 * All sessions of a data folder: a DuckDB file each, listed in the settings. One of them, the live one, captures.
 * Until `startLive`, reading changes nothing in the folder, and so needs no lock on it.
 */
export class Sessions {
  private readonly opened = new OpenSessions((session) => this.noteCounts(session));
  private readonly imports = new Set<Promise<unknown>>();
  private readonly inTurn = pLimit(1);
  private current: WritableSession | undefined;
  /** Empty and in memory. It is the live session for readers while no file can be made. */
  private standIn: { entry: SessionEntry; session: WritableSession } | undefined;
  private prepared: Promise<unknown> | undefined;

  constructor(
    readonly folder: string,
    private readonly settings: Settings,
  ) {}

  get live(): WritableSession {
    const live = this.current ?? this.standIn?.session;
    if (!live) throw new SessionGoneError('No session is capturing.');
    return live;
  }

  get isCapturing(): boolean {
    return this.current !== undefined;
  }

  isLive(id: string): boolean {
    return id === (this.current ?? this.standIn?.session)?.id;
  }

  /** Newest first. */
  list(): SessionEntry[] {
    return this.entries
      .map((entry) => ({ ...entry, counts: this.opened.peek(entry.id)?.counts() ?? entry.counts }))
      .reverse();
  }

  storedBytes(id: string): number {
    return sessionFileBytes(this.pathOf(id));
  }

  /**
   * With all that has been acknowledged so far. Without an id: the live session, or while none captures, the newest one
   * with data.
   */
  async get(id?: string): Promise<Session> {
    const session = await this.open(id);
    await session.settle?.();
    return session;
  }

  /** Brings the counts of `list` up to all that has been acknowledged. */
  async settle(): Promise<void> {
    for (const { id } of this.entries) await this.opened.peek(id)?.settle?.();
  }

  /** Lists the files that the settings do not know, as after those were damaged or lost. It writes nothing. */
  async adoptUnlisted(): Promise<void> {
    for (const file of await this.files()) {
      const id = /^([\w-]+)\.duckdb$/.exec(file)?.[1];
      if (id === undefined || this.entries.some((entry) => entry.id === id)) continue;
      const writtenAtMs = Math.round((await stat(this.pathOf(id))).mtimeMs);
      // An id tells the time to the second, and the file orders those that share one.
      const createdAtMs = Math.min(writtenAtMs, (timeInId(id) ?? Infinity) + 999);
      this.settings.data.sessions.push({ id, name: recoveredName(id), origin: 'capture', createdAtMs });
    }
    this.settings.data.sessions.sort((a, b) => a.createdAtMs - b.createdAtMs);
  }

  /** Captures into a new session from now on. The last one stays open for those who are reading it. */
  startLive(name?: string): Promise<void> {
    return this.inTurn(() => this.replaceLive(name));
  }

  /** Gives readers a live session until `startLive` succeeds. */
  standBy(): Promise<void> {
    return this.inTurn(async () => {
      if (this.current) return;
      // The cause is reported already: it has kept `startLive` from working.
      await this.adoptUnlisted().catch(() => undefined);
      const entry = newEntry('capture', undefined);
      this.standIn = { entry, session: await createSessionFile(entry.id, ':memory:') };
      this.opened.keep(this.standIn.session);
    });
  }

  /** Replaces the live session with an empty one. That frees the disk, which deleting rows would not. */
  clearLive(): Promise<void> {
    return this.inTurn(async () => {
      if (!this.current) return;
      const { id, name } = this.entryOf(this.current.id);
      await this.replaceLive(name);
      await this.remove(id);
    });
  }

  /** Makes a session of what `fill` writes. It is listed only once it is whole, so a failure leaves nothing behind. */
  import<Result>(name: string | undefined, fill: Fill<Result>): Promise<Imported<Result>> {
    const running = this.runImport(newEntry('import', name), fill).finally(() => this.imports.delete(running));
    this.imports.add(running);
    return running;
  }

  async rename(id: string, name: string | undefined): Promise<void> {
    this.entryOf(id).name = name;
    await this.settings.write();
  }

  /** Not for the live session. */
  async remove(id: string): Promise<void> {
    const removed = this.entryOf(id);
    const { data } = this.settings;
    data.sessions = data.sessions.filter((entry) => entry !== removed);
    await this.opened.close(id);
    // On a full disk, this makes the room that the settings need.
    await removeSessionFile(this.pathOf(id));
    await this.settings.write();
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.imports, this.inTurn(() => undefined)]);
    await this.opened.closeAll();
    if (!this.current) return;
    for (const { id, origin, name, counts } of this.entries) {
      if (origin === 'capture' && name === undefined && counts && isEmpty(counts)) await this.remove(id);
    }
    await this.settings.write();
  }

  private async open(id: string | undefined): Promise<Session> {
    if (id === undefined || id === '') return this.current ?? this.standIn?.session ?? this.newestWithData();
    this.entryOf(id);
    try {
      return await this.opened.get(id, () => openSessionFile(id, this.pathOf(id)));
    } catch (cause) {
      // Only the engine that holds the folder may change it.
      const aside = this.current && isDamage(cause) ? await this.setAside(id) : undefined;
      const problem = aside ? `is damaged, and has been set aside as ${aside}` : "can't be opened";
      throw new Error(`Session ${id} ${problem}: ${messageOf(cause)}`, { cause });
    }
  }

  private noteCounts(session: Session): void {
    const entry = this.entries.find(({ id }) => id === session.id);
    // What a journal holds has not been counted.
    if (entry) entry.counts = hasJournal(this.pathOf(session.id)) ? undefined : session.counts();
  }

  /** Several readers may find the damage at once. */
  private setAside(id: string): Promise<string> {
    return this.inTurn(async () => {
      const aside = `${this.pathOf(id)}.damaged`;
      if (!this.entries.some((entry) => entry.id === id)) return aside;
      await moveSessionFile(this.pathOf(id), aside);
      await this.remove(id);
      return aside;
    });
  }

  private async files(): Promise<string[]> {
    return readdir(this.folder).catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT') return [];
      throw error;
    });
  }

  private async removeScratch(): Promise<void> {
    const scratch = (await this.files())
      .filter((file) => SCRATCH_FILE.test(file))
      .map((file) => join(this.folder, file));
    for (const path of [this.importsFolder, ...scratch]) await rm(path, { recursive: true, force: true });
  }

  private async newestWithData(): Promise<Session> {
    for (const { id, counts } of this.list()) {
      // A session that a crash ended has no saved counts.
      if (!isEmpty(counts ?? (await this.get(id)).counts())) return this.get(id);
    }
    throw new SessionGoneError('Spanlight is not running, and its data folder has no session with data.');
  }

  /** Before the first write: removes what a crash left half done, and finds sessions that are not listed. */
  private prepare(): Promise<unknown> {
    return (this.prepared ??= mkdir(this.folder, { recursive: true, mode: PRIVATE_FOLDER })
      .then(() => this.removeScratch())
      .then(() => this.adoptUnlisted())
      .catch((error: unknown) => {
        this.prepared = undefined;
        throw error;
      }));
  }

  private async replaceLive(name: string | undefined): Promise<void> {
    const entry = newEntry('capture', name ?? this.standIn?.entry.name);
    await this.prepare();
    const session = await this.createListed(entry);
    const { current, standIn } = this;
    [this.current, this.standIn] = [session, undefined];
    if (current) this.opened.closeWhenUnused(current.id);
    if (standIn) await this.opened.close(standIn.entry.id);
  }

  /** A failure leaves neither a file nor an entry. */
  private async createListed(entry: SessionEntry): Promise<WritableSession> {
    try {
      const session = await createSessionFile(entry.id, this.pathOf(entry.id));
      this.opened.keep(session);
      await this.settings.update(({ sessions }) => sessions.push(entry));
      return session;
    } catch (error) {
      const { data } = this.settings;
      data.sessions = data.sessions.filter((listed) => listed !== entry);
      await this.opened.close(entry.id);
      await removeSessionFile(this.pathOf(entry.id));
      throw error;
    }
  }

  private async runImport<Result>(entry: SessionEntry, fill: Fill<Result>): Promise<Imported<Result>> {
    const scratch = join(this.importsFolder, entry.id);
    const path = join(scratch, 'session.duckdb');
    await this.prepare();
    await mkdir(scratch, { recursive: true, mode: PRIVATE_FOLDER });
    try {
      const session = await createSessionFile(entry.id, path);
      const result = await importWriter(session)
        .then((write) => fill(write, join(scratch, 'input')))
        .finally(() => session.close());
      const counts = session.counts();
      await moveSessionFile(path, this.pathOf(entry.id));
      await this.settings.update(({ sessions }) => sessions.push({ ...entry, counts }));
      return { id: entry.id, counts, result };
    } finally {
      await rm(scratch, { recursive: true, force: true });
    }
  }

  private get entries(): SessionEntry[] {
    return [...this.settings.data.sessions, ...(this.standIn ? [this.standIn.entry] : [])];
  }

  private entryOf(id: string): SessionEntry {
    const entry = this.entries.find((candidate) => candidate.id === id);
    if (!entry) throw new SessionGoneError(`There is no session ${JSON.stringify(id)}.`);
    return entry;
  }

  private get importsFolder(): string {
    return join(this.folder, 'importing');
  }

  private pathOf(id: string): string {
    return join(this.folder, `${id}.duckdb`);
  }
}
