/** The routes of the HTTP API and the tools of the MCP server, each with its parameters. */
import type { z } from 'zod';
import { TOOLS } from '../../electron/cli/mcp/server';
import { searchInput } from '../../electron/cli/mcp/tool';
import { searchParams } from '../../electron/features/common/contract';
import type { Route } from '../../electron/features/common/route';
import { ROUTE_GROUPS } from '../../electron/features/contract';
import { code, codes, paragraphs, sentence, table } from './markdown';
import type { Parts } from './markdown';
import { keysOf } from './schema-keys';
import type { Key } from './schema-keys';

const rowOf = ({ name, type, fallback, note }: Key): string[] => [
  code(name),
  type.replace(/\bsection/, 'object'),
  fallback,
  note,
];
const keyTable = (heading: string, keys: Key[]): string =>
  table([heading, 'Type', 'Default', 'Meaning'], keys.map(rowOf));
const namesOf = (keys: Key[]): string => codes(keys.map(({ name }) => name));

function withNested(keys: Key[], prefix = ''): Key[] {
  return keys.flatMap((key) => {
    const name = prefix + key.name;
    return [{ ...key, name }, ...withNested(key.keys, `${name}${key.isList ? '[]' : ''}.`)];
  });
}

/** Names the common parameters, which the page explains once, and tabulates the others. */
function describeParams(params: z.ZodObject | undefined, common: z.ZodObject): string {
  const keys = params ? keysOf(params) : [];
  const isCommon = ({ name }: Key): boolean => params?.shape[name] === common.shape[name];
  return paragraphs(
    keys.some(isCommon) && `Takes ${namesOf(keys.filter(isCommon))}.`,
    keyTable(
      'Parameter',
      keys.filter((key) => !isCommon(key)),
    ),
  );
}

function describeResponse({ response, streams, status }: Route): string {
  if (streams) return `Responds with ${streams.map(code).join(' or ')}.`;
  if (!response) return 'Responds with 204.';
  const fields = namesOf(keysOf(response));
  return `Responds with ${status ? `${status} and ` : ''}JSON${fields && `: ${fields}`}.`;
}

function describeRoute([name, route]: [string, Route]): string {
  return paragraphs(
    `#### ${code(name)}`,
    sentence(route.summary).replace(/\.?$/, '.'),
    describeParams(route.params, searchParams),
    route.body && keyTable('Body field', withNested(keysOf(route.body))),
    route.uploads && `The body is ${route.uploads.map(code).join(' or ')}.`,
    describeResponse(route),
  );
}

export function routeParts(): Parts {
  const groups = Object.entries<Record<string, Route>>(ROUTE_GROUPS);
  const link = (title: string): string =>
    `[${title}](#${title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-')})`;
  return {
    'common parameters': keyTable('Parameter', keysOf(searchParams)),
    routes: paragraphs(
      groups.map(([title]) => link(title)).join(' · '),
      ...groups.flatMap(([title, routes]) => [`### ${title}`, ...Object.entries(routes).map(describeRoute)]),
    ),
  };
}

export function toolParts(): Parts {
  const describeTool = ({ name, description, input }: (typeof TOOLS)[number]): string =>
    paragraphs(`### ${code(name)}`, sentence(description), describeParams(input, searchInput));
  // The search's help is a paragraph for the agent. People have a page for it.
  const common = keysOf(searchInput).map((key) =>
    key.name === 'query' ? { ...key, note: 'A [search](search.md)' } : key,
  );
  return {
    'common tool parameters': keyTable('Parameter', common),
    tools: paragraphs(...TOOLS.map(describeTool)),
  };
}
