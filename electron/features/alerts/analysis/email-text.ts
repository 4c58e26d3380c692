/** An email's server and recipients as people type them. The API checks the parts. */

/** `host`, `host:port` or `[::1]:port`. */
export function parseSmtpServer(text: string): { host: string; port?: number } {
  const [, host = text.trim(), port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(text.trim()) ?? [];
  return { host: host.replace(/^\[(.*)\]$/, '$1'), port: port === undefined ? undefined : Number(port) };
}

export function smtpServerText({ host, port }: { host: string; port?: number }): string {
  return port === undefined ? host : `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export const parseRecipients = (text: string): string[] => text.split(/[,; ]+/).filter(Boolean);
