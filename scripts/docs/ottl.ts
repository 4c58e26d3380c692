/** OTTL's functions, with their parameters. */
import { signature } from '../../electron/collector/component/ottl/functions/bind';
import type { Functions } from '../../electron/collector/component/ottl/functions/define';
import { standardFunctions } from '../../electron/collector/component/ottl/functions/standard';
import { filterFunctions } from '../../electron/collector/processors/filter/functions';
import { transformFunctions } from '../../electron/collector/processors/transform/config';
import { code } from './markdown';
import type { Parts } from './markdown';

function listOf(functions: Functions, names = /./): string {
  return Object.entries(functions)
    .filter(([name]) => names.test(name))
    .sort(([a], [b]) => a.localeCompare(b, 'en'))
    .map(([name, each]) => `- ${code(signature(name, each))}${each.context ? `, in the ${each.context} context` : ''}`)
    .join('\n');
}

export function ottlParts(): Parts {
  return {
    editors: listOf(standardFunctions, /^[a-z]/),
    converters: listOf(standardFunctions, /^[A-Z]/),
    'transform functions': listOf(transformFunctions),
    'filter functions': listOf(filterFunctions),
  };
}
