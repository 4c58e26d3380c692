import { BlockList, isIP } from 'node:net';
import { posix } from 'node:path';
import { toAttributes } from '../../../../otlp/attributes';
import type { ValueMap } from '../../../../otlp/model';
import { fail } from '../error';
import { asList, asString } from '../values';
import { define, nonEmptyText, parameter, text, type Functions } from './define';

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** By family, since one list would take an IPv4 address to be inside ::/0. */
const networks = parameter((value) => {
  const ranges = { ipv4: new BlockList(), ipv6: new BlockList() };
  for (const range of asList(value)) {
    const [, address = '', bits] = /^(.+)\/(\d+)$/.exec(asString(range)) ?? [];
    if (!isIP(address)) fail('expected networks such as 10.0.0.0/8');
    ranges[familyOf(address)].addSubnet(address, Number(bits), familyOf(address));
  }
  return ranges;
});

/** The WHATWG parser won't do: it refuses a relative URL, and rewrites ports and paths. */
const URI =
  /^(?:([a-z][a-z\d+.-]*):)?(?:\/\/(?:([^/?#]*)@)?(\[[^\]]*\]|[^:/?#]*)(?::(\d*))?)?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is;

function parseUrl(original: string): ValueMap {
  const [, scheme = '', userInfo, host = '', port, path = '', query, fragment] = URI.exec(original) ?? [];
  const [username = '', ...password] = userInfo?.split(':') ?? [];
  const always = {
    'url.original': original,
    'url.scheme': scheme.toLowerCase(),
    'url.domain': host.replace(/^\[|\]$/g, ''),
    'url.path': decodeURIComponent(path),
  };
  const ifPresent = {
    'url.port': port ? BigInt.asIntN(64, BigInt(port)) : '',
    'url.extension': posix.extname(always['url.path']).slice(1),
    'url.query': query ?? '',
    'url.fragment': decodeURIComponent(fragment ?? ''),
    'url.user_info': userInfo ?? '',
    'url.username': decodeURIComponent(username),
    'url.password': decodeURIComponent(password.join(':')),
  };
  return { entries: [...toAttributes(always), ...toAttributes(ifPresent).filter(({ value }) => value !== '')] };
}

export const networkConverters: Functions = {
  IsInCIDR: define(
    [text('target'), networks('networks')],
    (address, ranges) => isIP(address) !== 0 && ranges[familyOf(address)].check(address, familyOf(address)),
  ),
  URL: define([nonEmptyText('u_r_i')], parseUrl),
};
