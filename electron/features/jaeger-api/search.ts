/** The parameters of Jaeger's trace search, as a search of the store. */
import { z } from 'zod';
import type { Search } from '../../store/search/filter';
import { attributeKey, MAX_TERMS, comparisonTerm } from '../../store/search/syntax/terms';
import type { Term } from '../../store/search/syntax/terms';
import { badRequest } from '../common/requests';
import type { TraceSearchParams } from './contract';

type Tag = [key: string, value: string];

const tagMap = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String));

function tagOfPair(pair: string): Tag {
  const colon = pair.indexOf(':');
  if (colon < 1) throw badRequest('tag: expected key:value');
  return [pair.slice(0, colon), pair.slice(colon + 1)];
}

function tagsOfJson(text: string): Tag[] {
  try {
    return text === '' ? [] : Object.entries(tagMap.parse(JSON.parse(text)));
  } catch {
    throw badRequest('tags: expected a JSON object such as {"http.status_code":"500"}');
  }
}

/** Some of Jaeger's tags are fields here. */
function tagTerm([key, value]: Tag): Term {
  if (key === 'error') return comparisonTerm('status', value === 'true' ? '=' : '!=', 'error');
  if (key === 'otel.status_code') return comparisonTerm('status', '=', value.toLowerCase());
  if (key === 'span.kind') return comparisonTerm('kind', '=', value);
  return comparisonTerm(attributeKey(key), '=', value);
}

export function traceSearchOf(params: TraceSearchParams): Search {
  const { service, operation, minDuration, maxDuration, tag, tags, start, end } = params;
  if (service === undefined) throw badRequest('service: is required');
  const terms = [comparisonTerm('service', '=', service)];
  if (operation) terms.push(comparisonTerm('name', '=', operation));
  if (minDuration) terms.push(comparisonTerm('duration', '>=', `${minDuration.toFixed(6)}ms`));
  if (maxDuration) terms.push(comparisonTerm('duration', '<=', `${maxDuration.toFixed(6)}ms`));
  terms.push(...[...tag.map(tagOfPair), ...tags.flatMap(tagsOfJson)].map(tagTerm));
  if (terms.length > MAX_TERMS) throw badRequest(`A search has at most ${MAX_TERMS} terms.`);
  return { terms, from: start, to: end };
}
