import { messageOf } from '../../../../shared/errors';
import type { Entry } from './fields';
import { HOLD, type Operator } from './index';
import { Recombiner } from './recombine';

/** Takes entries through a receiver's operators, and has those that wait for their other parts. */
export class OperatorChain {
  private readonly recombiners = new Map<Operator, Recombiner>();
  private finished: Entry[] = [];

  constructor(private readonly operators: Operator[]) {
    for (const [index, operator] of operators.entries()) {
      const resume = (entry: Entry): void => this.run(entry, index + 1, operator.output);
      if (operator.recombines) this.recombiners.set(operator, new Recombiner(operator.recombines, resume));
    }
  }

  /** Starts at the operator `from`, or at the first one after it with the id `wanted`. */
  run(entry: Entry, from = 0, wanted?: string): void {
    for (const operator of this.operators.slice(from)) {
      if (wanted && operator.id !== wanted) continue;
      wanted = operator.output;
      try {
        const outcome = (operator.if?.(entry) ?? true) ? operator.apply(entry) : undefined;
        if (outcome === HOLD) return this.recombiners.get(operator)?.add(entry);
        if (outcome === false) return;
        if (typeof outcome === 'string') wanted = outcome;
      } catch (error) {
        const isKept = operator.on_error.startsWith('send');
        if (!operator.on_error.endsWith('quiet')) entry.report(`${operator.id}: ${messageOf(error)}`, isKept);
        if (!isKept) return;
      }
    }
    this.finished.push(entry);
  }

  /** Lets go of the entries that have waited long enough, or of all. */
  flush(isAll: boolean): void {
    for (const recombiner of this.recombiners.values()) recombiner.flush(isAll);
  }

  /** The entries that have come through since the last call. */
  take(): Entry[] {
    const { finished } = this;
    this.finished = [];
    return finished;
  }
}
