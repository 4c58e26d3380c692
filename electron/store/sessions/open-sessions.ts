import type { Session } from './session';

export const CLOSE_UNUSED_AFTER_MS = 120_000;

interface Slot {
  opening: Promise<Session>;
  session?: Session;
  timer?: NodeJS.Timeout;
}

/** The sessions whose files are open. Each may cache hundreds of megabytes, so one that nobody reads is closed. */
export class OpenSessions {
  private readonly slots = new Map<string, Slot>();
  private readonly closing = new Map<string, Promise<unknown>>();

  constructor(private readonly noteCounts: (session: Session) => void) {}

  /** Only if it is open already. */
  peek(id: string): Session | undefined {
    return this.slots.get(id)?.session;
  }

  /** It stays open until `closeWhenUnused` or `close`. */
  keep(session: Session): void {
    this.slots.set(session.id, { opening: Promise.resolve(session), session });
  }

  async get(id: string, open: () => Promise<Session>): Promise<Session> {
    const known = this.slots.get(id);
    known?.timer?.refresh();
    if (known) return known.opening;
    // A file's lock does not keep the process that holds it from opening the file again too early.
    const slot: Slot = { opening: Promise.resolve(this.closing.get(id)).then(open) };
    this.slots.set(id, slot);
    try {
      slot.session = await slot.opening;
    } catch (error) {
      this.slots.delete(id);
      throw error;
    }
    this.closeWhenUnused(id);
    return slot.session;
  }

  closeWhenUnused(id: string): void {
    const slot = this.slots.get(id);
    if (!slot) return;
    slot.timer = setTimeout(() => {
      if (slot.session?.database.isBeingRead) slot.timer?.refresh();
      else this.close(id).catch(() => undefined);
    }, CLOSE_UNUSED_AFTER_MS).unref();
  }

  async close(id: string): Promise<void> {
    const slot = this.slots.get(id);
    if (!slot) return void (await this.closing.get(id));
    this.slots.delete(id);
    clearTimeout(slot.timer);
    // Once for those who ask during the closing, and again after it, which lets the last writes through.
    if (slot.session) this.noteCounts(slot.session);
    const closed = slot.opening.then(
      (session) => session.close().finally(() => this.noteCounts(session)),
      () => undefined,
    );
    this.closing.set(id, Promise.allSettled([closed]));
    await closed;
  }

  async closeAll(): Promise<void> {
    for (const id of [...this.slots.keys(), ...this.closing.keys()]) await this.close(id);
  }
}
