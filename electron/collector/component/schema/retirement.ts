/** That the Collector has removed an exporter, and what to write in its place. */
export function retirementNotice(type: string, endpoint: string, isInsecure: boolean): string {
  const [, scheme, host = 'localhost'] =
    /^(?:(\w+):\/\/+)?(?:[^/]*@)?(\[[\da-f:]+\]|[\w.-]+)(?::\d+)?(?:\/|$)/i.exec(endpoint) ?? [];
  const isPlain = scheme === 'http' || isInsecure;
  const equivalent = `otlp/${type}: {endpoint: "${host}:4317"${isPlain ? ', tls: {insecure: true}' : ''}}`;
  return `the ${type} exporter is retired; send OTLP to the same backend with ${equivalent}`;
}
