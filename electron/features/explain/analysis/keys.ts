/** What a key's name says about its values. */

/** Its numbers are names or moments, so that "more than" means nothing. */
export const isIdentifierKey = (key: string): boolean =>
  /(?:^|[._-])(?:id|uid|pid|port|seq|sequence|offset|timestamp|at|line|lineno)$|\.line\.number$/i.test(key) ||
  /[a-z]I[dD]$/.test(key);

/** It tells how the work ended, which is seldom why. */
export const isOutcomeKey = (key: string): boolean =>
  /^(?:status|severity|error)$|^(?:error|exception)\.|[._]status_(?:code|text|description)$/.test(key);

const STANDARD =
  /^(?:https?|url|net|network|server|client|db|rpc|messaging|code|thread|process|host|os|container|k8s|cloud|telemetry|service|user_agent|otel|log|express|asgi)\./;

/** Of keys that say the same, the one with the lowest number is shown: the app's own, then those that name a place. */
export function obscurityOf(key: string): number {
  if (/^(?:service|service\.version|http\.re(?:quest|sponse)\.header\..*)$/.test(key)) return 1;
  if (['name', 'http.route', 'scope', 'body'].includes(key)) return 2;
  if (!STANDARD.test(key)) return 0;
  return isIdentifierKey(key) ? 4 : 3;
}
