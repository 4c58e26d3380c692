import { useSyncExternalStore } from 'react';

interface Store<State> {
  get: () => State;
  set: (change: Partial<State>) => void;
  subscribe: (listener: () => void) => () => void;
  /** Renders again only when the selected value changes, so `select` must not build a new object. */
  useValue: <Value>(select: (state: State) => Value) => Value;
}

/** State that lives outside React. */
export function createStore<State extends object>(initial: State): Store<State> {
  let state = initial;
  const listeners = new Set<() => void>();
  const subscribe = (listener: () => void): (() => void) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  };
  return {
    get: () => state,
    subscribe,
    set(change) {
      state = { ...state, ...change };
      for (const listener of listeners) listener();
    },
    useValue: (select) => useSyncExternalStore(subscribe, () => select(state)),
  };
}
