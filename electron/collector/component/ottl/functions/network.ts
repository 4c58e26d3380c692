import { createHash } from 'node:crypto';
import { isIP } from 'node:net';
import { fail } from '../error';
import { asInt, asList, asString, type OttlValue } from '../values';
import { bracketed, checkedLate, define, oneOf, optional, parameter, text } from './define';
import type { Functions, Parameter } from './define';

/** Four bytes for IPv4, also where it is written as IPv6, and else sixteen. */
function addressBytes(address: string): Buffer | undefined {
  if (isIP(address) === 4) return Buffer.from(address.split('.').map(Number));
  if (isIP(address) === 0 || address.includes('%')) return undefined;
  const [head = [], tail = []] = new URL(`http://[${address}]`).hostname
    .slice(1, -1)
    .split('::')
    .map((side) => side.match(/\w+/g) ?? []);
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  const hex = groups.map((group) => group.padStart(4, '0')).join('');
  return Buffer.from(hex.replace(/^0{20}ffff/, ''), 'hex');
}

interface Network {
  bytes: Buffer;
  bits: number;
}

function networkOf(range: OttlValue): Network {
  const [, address = '', size] = /^(.+)\/(\d+)$/.exec(asString(range)) ?? [];
  const bytes = addressBytes(address);
  const bits = Number(size) - (bytes?.length === 4 && address.includes(':') ? 96 : 0);
  return bytes && bits >= 0 && bits <= bytes.length * 8
    ? { bytes, bits }
    : fail('expected networks such as 10.0.0.0/8');
}

function isWithin(address: Buffer, { bytes, bits }: Network): boolean {
  const differs = (byte: number, at: number): boolean =>
    (byte ^ (bytes[at] ?? 0)) >> Math.min(8, Math.max(0, 8 * (at + 1) - bits)) !== 0;
  return address.length === bytes.length && !address.some(differs);
}

const PROTOCOLS = { ICMP: 1, TCP: 6, UDP: 17, RSVP: 46, ICMP6: 58, SCTP: 132 };

const address = (name: string): Parameter<Buffer> =>
  checkedLate(parameter((value) => addressBytes(asString(value)) ?? fail('expected an IP address'))(name));

function twoBytes(value: OttlValue): Buffer {
  const number = Number(asInt(value));
  return number >= 0 && number <= 0xffff ? Buffer.of(number >> 8, number) : fail('expected an int from 0 to 65535');
}

const short = (name: string): Parameter<Buffer> => checkedLate(parameter(twoBytes)(name));

export const networkConverters: Functions = {
  /** Version 1 of the Community ID flow hash, which is the same in both directions. */
  CommunityID: define(
    [
      address('source_i_p'),
      short('source_port'),
      address('destination_i_p'),
      short('destination_port'),
      optional(checkedLate(oneOf('protocol', Object.keys(PROTOCOLS) as (keyof typeof PROTOCOLS)[])), 'TCP'),
      optional(short('seed'), Buffer.alloc(2)),
    ],
    (from, fromPort, to, toPort, protocol, seed) => {
      const isInOrder = (Buffer.compare(from, to) || Buffer.compare(fromPort, toPort)) <= 0;
      const kind = Buffer.of(PROTOCOLS[protocol], 0);
      const flow = isInOrder ? [from, to, kind, fromPort, toPort] : [to, from, kind, toPort, fromPort];
      return `1:${createHash('sha1')
        .update(Buffer.concat([seed, ...flow]))
        .digest('base64')}`;
    },
  ),
  IsInCIDR: define(
    [text('target'), bracketed(parameter((value) => asList(value).map(networkOf))('networks'))],
    (written, networks) => {
      const bytes = addressBytes(written);
      return bytes !== undefined && networks.some((network) => isWithin(bytes, network));
    },
  ),
};
