type Environment = NodeJS.ProcessEnv;

/** The SDKs' own delays are up to a minute. */
const EXPORT_AT_ONCE = {
  OTEL_TRACES_EXPORTER: 'otlp',
  OTEL_METRICS_EXPORTER: 'otlp',
  OTEL_LOGS_EXPORTER: 'otlp',
  OTEL_BSP_SCHEDULE_DELAY: '200',
  OTEL_BLRP_SCHEDULE_DELAY: '200',
};

/** Some SDKs refuse a timeout that is longer than the interval, so these go together or not at all. */
const METRIC_TIMING = { OTEL_METRIC_EXPORT_INTERVAL: '2000', OTEL_METRIC_EXPORT_TIMEOUT: '2000' };

function decoded(text: string): string {
  try {
    return decodeURIComponent(text.trim());
  } catch {
    return text.trim();
  }
}

/** The resource that an SDK reads from these variables. */
export function resourceAttributes(env: Environment): Record<string, string> {
  const entries = (env.OTEL_RESOURCE_ATTRIBUTES ?? '').split(',').flatMap((pair): [string, string][] => {
    const at = pair.indexOf('=');
    return at > 0 ? [[decoded(pair.slice(0, at)), decoded(pair.slice(at + 1))]] : [];
  });
  if (env.OTEL_SERVICE_NAME) entries.push(['service.name', env.OTEL_SERVICE_NAME]);
  return Object.fromEntries(entries);
}

/** Adds to the user's variables, and adds none that would override or contradict one of theirs. */
export function commandEnvironment(env: Environment, otlpOrigin: string, service: string): Environment {
  return {
    ...EXPORT_AT_ONCE,
    ...(!Object.keys(METRIC_TIMING).some((name) => name in env) && METRIC_TIMING),
    ...(!('service.name' in resourceAttributes(env)) && { OTEL_SERVICE_NAME: service }),
    ...(!env.OTEL_EXPORTER_OTLP_ENDPOINT && { OTEL_EXPORTER_OTLP_PROTOCOL: 'http/protobuf' }),
    ...env,
    OTEL_EXPORTER_OTLP_ENDPOINT: env.OTEL_EXPORTER_OTLP_ENDPOINT || otlpOrigin,
  };
}

/** The user's variables that send telemetry past Spanlight. */
export function endpointsElsewhere(env: Environment, otlpOrigin: string): string[] {
  return ['', 'TRACES_', 'METRICS_', 'LOGS_']
    .map((signal) => `OTEL_EXPORTER_OTLP_${signal}ENDPOINT`)
    .filter((name) => env[name] && !`${env[name]}/`.startsWith(`${otlpOrigin}/`));
}
