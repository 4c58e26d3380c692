import { collectionConverters } from './collections';
import type { Functions } from './define';
import { valueEditors } from './editors';
import { encodingConverters } from './encoding';
import { formatConverters } from './format';
import { mapEditors } from './map-editors';
import { murmurConverters } from './murmur';
import { networkConverters } from './network';
import { accessLogConverters } from './parsers/access-log';
import { delimitedConverters } from './parsers/delimited';
import { grokConverters } from './parsers/grok';
import { jsonConverters } from './parsers/json';
import { securityLogConverters } from './parsers/security-log';
import { urlConverters } from './parsers/url';
import { userAgentConverters } from './parsers/user-agent';
import { replaceEditors } from './replace';
import { severityConverters } from './severity';
import { textConverters } from './text';
import { timeConverters } from './time';
import { typeConverters } from './types';
import { xpathConverters } from './xml/edit';
import { xmlConverters } from './xml/to-map';

/** What every component offers. Editors start with a small letter, converters with a capital. */
export const standardFunctions: Functions = {
  ...valueEditors,
  ...mapEditors,
  ...replaceEditors,
  ...accessLogConverters,
  ...collectionConverters,
  ...delimitedConverters,
  ...encodingConverters,
  ...formatConverters,
  ...grokConverters,
  ...jsonConverters,
  ...murmurConverters,
  ...networkConverters,
  ...securityLogConverters,
  ...severityConverters,
  ...textConverters,
  ...timeConverters,
  ...typeConverters,
  ...urlConverters,
  ...userAgentConverters,
  ...xmlConverters,
  ...xpathConverters,
};
