/** The official instrumentation libraries, known by their scope's name, and what a user can do about what they send. */
import { code } from './finding';

const LANGUAGES = {
  browser: /^@opentelemetry\/instrumentation-(?:fetch|xml-http-request|document-load|user-interaction)$/,
  node: /^@opentelemetry\/instrumentation-/,
  java: /^io\.opentelemetry\./,
  python: /^opentelemetry\.instrumentation\./,
  dotnet: /^OpenTelemetry\.Instrumentation\./,
  go: /^go\.opentelemetry\.io\/contrib\//,
  ruby: /^OpenTelemetry::Instrumentation::/,
};
type Language = keyof typeof LANGUAGES;

export const languageOf = (library: string): Language | undefined =>
  (Object.keys(LANGUAGES) as Language[]).find((language) => LANGUAGES[language].test(library));

/** The value of `OTEL_SEMCONV_STABILITY_OPT_IN` that switches a library to the current names of these attributes. */
function optInFor(attributes: string[], language: Language | undefined): string {
  const has = (prefix: RegExp): boolean => attributes.some((attribute) => prefix.test(attribute));
  const isJava = language === 'java';
  const areas = {
    // The Java agent has sent the current HTTP names since its version 2.
    http: has(/^http\./) && !isJava,
    database: has(/^db\./),
    rpc: has(/^rpc\./) && isJava,
    code: has(/^code\./) && isJava,
  };
  return Object.entries(areas)
    .flatMap(([area, applies]) => (applies ? area : []))
    .join(',');
}

function whatToUpgrade(library: string): string {
  return languageOf(library) === 'java'
    ? `the OpenTelemetry Java agent or starter, which holds ${code(library)}`
    : code(library);
}

/** How to make a library send the current names in place of these. */
export function currentNamesAdvice(library: string, attributes: string[]): string {
  const language = languageOf(library);
  const upgrade = `Upgrade ${whatToUpgrade(library)}.`;
  if (language === 'browser')
    return `${upgrade} Older versions of the fetch and XHR instrumentations switch with the option ${code("semconvStabilityOptIn: 'http'")}.`;
  const optIn = optInFor(attributes, language);
  const setting = code(`OTEL_SEMCONV_STABILITY_OPT_IN=${optIn}`);
  if (!language)
    return `Where your code sets them, use the current names. If a library does, upgrade it${optIn && `; some switch only with ${setting}`}.`;
  return optIn
    ? `Start the service with ${setting}. It takes several values, with commas. If that changes nothing, upgrade ${whatToUpgrade(library)}.`
    : upgrade;
}
