/** The Common Log Format of web servers, and its "combined" form. */
import type { ValueMap } from '../../../../../otlp/model';
import { fail } from '../../error';
import { choice, define, optional, text, type Functions } from '../define';
import { parseInteger } from '../types';
import { presentParts } from './present-parts';

const QUOTED = String.raw`"((?:[^"\\]|\\.)*)"`;
const COMMON = String.raw`^(\S+) (\S+) (\S+) \[([^\]]+)\] ${QUOTED} (\S+) (\S+)`;
const FORMATS = { clf: new RegExp(`${COMMON}$`), combined: new RegExp(`${COMMON} ${QUOTED} ${QUOTED}$`) };

const unescaped = (field: string | undefined): string | undefined => field?.replace(/\\(["\\])/g, '$1');

function parseLine(line: string, format: keyof typeof FORMATS): ValueMap {
  const [, host, identity, user, timestamp, request, status = '', bytes = '', referer, agent] =
    FORMATS[format].exec(line.trim()) ?? fail(`the line is not in the ${format} format`);
  const [, method, uri, protocol] = /^(\S+) (\S+) (.+)$/.exec(unescaped(request) ?? '') ?? [];
  return presentParts({
    'clf.remote_host': host,
    'clf.rfc931': identity,
    'clf.auth_user': user,
    'clf.timestamp': timestamp,
    'clf.request': unescaped(request),
    'clf.method': method,
    'clf.request_uri': uri,
    'clf.protocol': protocol,
    'clf.status': parseInteger(status, 10),
    'clf.bytes': bytes === '-' ? undefined : parseInteger(bytes, 10),
    'clf.referer': unescaped(referer),
    'clf.user_agent': unescaped(agent),
  });
}

export const accessLogConverters: Functions = {
  ParseCLF: define([text('target'), optional(choice('format', ['clf', 'combined']), 'clf')], parseLine),
};
