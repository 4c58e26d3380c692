/** What makes the stand-in strict: Electron's declarations type each part, and whatever it lacks fails the test. */
import { EventEmitter } from 'node:events';
import { appendFileSync } from 'node:fs';
import type { Event } from 'electron';
import type { Observation } from './messages';

export const state = { isReady: false };

export function observe(saw: string, value?: unknown): void {
  appendFileSync(process.env.STAND_IN_JOURNAL!, `${JSON.stringify({ saw, value } satisfies Observation)}\n`);
}

/** Recorded as well as thrown, since the app may catch it. */
export function misuse(message: string): never {
  observe('misuse', message);
  throw new Error(message);
}

export function needReady(what: string): void {
  if (!state.isReady) misuse(`${what} can't be used before the app is ready`);
}

/** `check` runs before each use of a member. */
export function strict<Real extends object>(
  name: string,
  members: Partial<Real>,
  check?: (member: string) => void,
): Real {
  return new Proxy(members, {
    get(target, key) {
      // Promises ask every value whether it is one.
      if (typeof key === 'symbol' || key === 'then') return undefined;
      if (!(key in target)) misuse(`The stand-in has no ${name}.${key}`);
      check?.(key);
      return Reflect.get(target, key);
    },
  }) as Real;
}

export function newEvent(): Event {
  const event = { defaultPrevented: false, preventDefault: () => void (event.defaultPrevented = true) };
  return event;
}

type EventMap = Record<string, unknown[]>;

/** Has `true` for each event that Electron declares under that name, with those arguments. */
type Declared<Real, Events extends EventMap> = {
  [Name in keyof Events]: Real extends { on(event: Name, listener: (...args: Events[Name]) => void): unknown }
    ? true
    : never;
};

/** The events of one object. Listening for any other is a misuse. */
export class Emitter<Real extends NodeJS.EventEmitter, Events extends EventMap> {
  private readonly emitter = new EventEmitter();

  constructor(private readonly known: Declared<Real, Events>) {}

  /** Whether anything listened. */
  emit<Name extends keyof Events & string>(name: Name, ...args: Events[Name]): boolean {
    return this.emitter.emit(name, ...args);
  }

  members(): Pick<Real, 'on' | 'once'> {
    const { emitter, known } = this;
    const listen = (method: 'on' | 'once') =>
      function (this: Real, name: string, listener: () => void): Real {
        if (!(name in known)) misuse(`The stand-in never emits ${name}`);
        emitter[method](name, listener);
        return this;
      };
    return { on: listen('on'), once: listen('once') } as Pick<Real, 'on' | 'once'>;
  }
}
