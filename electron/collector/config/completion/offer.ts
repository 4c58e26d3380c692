import type { Signal } from '../../../otlp/model';
import type { ContextName } from '../../component/ottl';

export interface Offer {
  label: string;
  /** Its type and default, its parameters or its signals. */
  detail?: string;
  note?: string;
  /** What is written, if that is not the label. */
  insert?: string;
  /** Written after the cursor. */
  closing?: string;
  /** From -1 to 1: how it ranks among those that fit equally well. */
  rank?: number;
}

export interface Offers {
  /** The text before the cursor that an offer replaces. */
  typed: string;
  offers: Offer[];
}

/** A map in the session's records, such as `span.attributes`, whose keys are wanted. */
export interface KeyQuestion {
  signals: readonly Signal[];
  context: ContextName;
  /** In OTTL. */
  map: string;
  typed: string;
}

export type KeySource = (question: KeyQuestion) => Promise<string[]>;
