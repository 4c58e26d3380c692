import type { Signal } from '../../../otlp/model';

/** How often one library of a service sent an attribute key with one type of value. */
export interface KeyUse {
  service: string;
  signal: Signal;
  /** The scope that recorded it. Empty for an attribute of the resource, and for a scope with no name. */
  library: string;
  libraryVersion: string;
  attribute: string;
  type: 'string' | 'number' | 'boolean' | 'bytes' | 'array' | 'map' | 'empty';
  count: number;
  /** The newest record that has it. */
  key: number;
}
