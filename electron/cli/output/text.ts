/** Plain lines, for a terminal or an agent. */
import type { Nanos } from '../../features/common/contract';
import { printable } from './terminal';

/** Telemetry's text on one line, so that it can't pass for a row of its own. */
export function clip(text: string, most = 120): string {
  const shown = printable(text);
  return shown.length <= most
    ? shown
    : `${shown.slice(0, most).toWellFormed()}…[${shown.length - most} more characters]`;
}

type Part = string | false | undefined;

export const row = (...parts: Part[]): string => parts.filter(Boolean).join(' | ');
export const lines = (...parts: Part[]): string => parts.filter(Boolean).join('\n');

export const numberText = (value: number): string =>
  String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
export const durationText = (nanos: number): string => `${numberText(nanos / 1e6)}ms`;

export const timeText = (time: Nanos | number): string =>
  new Date(typeof time === 'number' ? time : Number(BigInt(time) / 1_000_000n)).toISOString();
