/**
 * Grok's standard patterns, which match and capture what the Collector's do. The names that a pattern refers to are
 * part of its result, unless only named captures are asked for.
 */
const { raw } = String;

const HEX = '[[:xdigit:]]';
const OCTET = raw`(?:25[0-5]|2[0-4]\d|[01]?\d\d?)`;
const PLAIN_OCTET = raw`(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)`;
const EMBEDDED_IPV4 = raw`${PLAIN_OCTET}(?:\.${PLAIN_OCTET}){3}`;
const GROUP = `${HEX}{1,4}`;

/** An IPv6 address with so many groups in front of its `::`. Six may also be followed by an IPv4 address. */
function ipv6After(groups: number): string {
  const head = groups === 0 ? ':' : `(?:${GROUP}:){${groups}}`;
  if (groups === 7) return `${head}(?:${GROUP}|:)`;
  const beforeIpv4 = groups === 6 ? '' : `(?::${GROUP}){0,${5 - groups}}:`;
  return `${head}(?:(?::${GROUP}){1,${7 - groups}}|${beforeIpv4}${EMBEDDED_IPV4}|:)`;
}

/** Each name in full, or its first three letters. */
const fullOrShort = (names: string): string =>
  raw`\b(?:${names.replace(/(\w{3})(\w*)/g, '$1(?:$2)?').replaceAll(' ', '|')})\b`;

const orDash = (pattern: string): string => `(?:-|${pattern})`;
const quotedIn = (mark: string): string => raw`${mark}(?:[^${mark}\\]|\\.)*${mark}`;
const macWith = (separator: string): string => `${HEX}{2}(?:${separator}${HEX}{2}){5}`;

const BASICS = {
  WORD: raw`\b\w+\b`,
  NOTSPACE: raw`\S+`,
  SPACE: raw`\s*`,
  DATA: '.*?',
  GREEDYDATA: '.*',
  QUOTEDSTRING: `${quotedIn('"')}|${quotedIn("'")}`,
  QS: '%{QUOTEDSTRING}',
  BOOL: 'true|false',
  INT: raw`[-+]?\d+`,
  POSINT: raw`\b[1-9]\d*\b`,
  NONNEGINT: raw`\b\d+\b`,
  NUMBER: '%{BASE10NUM}',
  BASE10NUM: raw`[-+]?\d+(?:\.\d+)?|\.\d+`,
  BASE16NUM: `[-+]?(?:0x)?${HEX}+`,
  BASE16FLOAT: raw`[-+]?(?:0x)?${HEX}+(?:\.${HEX}*)?`,
  UUID: `${HEX}{8}(?:-${HEX}{4}){3}-${HEX}{12}`,
  URN: raw`urn:[[:alnum:]][[:alnum:]-]{0,31}:[\w!#$'-/:;=?@]+`,
  LOGLEVEL:
    '(?i:trace|debug|info(?:rmation)?|notice|warn(?:ing)?|err(?:or)?|crit(?:ical)?|alert|fatal|severe|emerg(?:ency)?)',
};

const LABEL = '[[:alnum:]][[:alnum:]-]{0,62}';

const ADDRESSES = {
  USERNAME: raw`[\w.-]+`,
  USER: '%{USERNAME}',
  EMAILLOCALPART: raw`[[:alpha:]][\w+-=]+`,
  EMAILADDRESS: '%{EMAILLOCALPART}@%{HOSTNAME}',
  IPV4: raw`${OCTET}(?:\.${OCTET}){3}`,
  IPV6: `(?:${[7, 6, 5, 4, 3, 2, 1, 0].map(ipv6After).join('|')})(?:%.+)?`,
  IP: '%{IPV6}|%{IPV4}',
  HOSTNAME: raw`\b${LABEL}(?:\.${LABEL})*\.?`,
  IPORHOST: '%{IP}|%{HOSTNAME}',
  HOSTPORT: '%{IPORHOST}:%{POSINT}',
  MAC: '%{CISCOMAC}|%{WINDOWSMAC}|%{COMMONMAC}',
  CISCOMAC: raw`${HEX}{4}(?:\.${HEX}{4}){2}`,
  WINDOWSMAC: macWith('-'),
  COMMONMAC: macWith(':'),
  UNIXPATH: raw`(?:/[\w%!$@:.,+~-]+)+`,
  WINPATH: raw`[[:alpha:]]+:(?:\\[^\\?*]+)+`,
  PATH: '%{UNIXPATH}|%{WINPATH}',
  TTY: raw`/dev/(?:pts|tty)\w*/?\d+`,
  URIPROTO: '[[:alpha:]][[:alnum:]+.-]+',
  URIHOST: '%{IPORHOST}(?::%{POSINT})?',
  URIPATH: raw`(?:/[\w!#-.:;=@{}~]+)+`,
  URIQUERY: raw`[\w!#-/:-@[\]{-~]*`,
  URIPARAM: raw`\?%{URIQUERY}`,
  URIPATHPARAM: raw`%{URIPATH}(?:\?%{URIQUERY})?`,
  URI: raw`%{URIPROTO}://(?:%{USER}(?::[^@]*)?@)?%{URIHOST}(?:%{URIPATH}(?:\?%{URIQUERY})?)?`,
};

const TIMES = {
  YEAR: raw`\d\d(?:\d\d)?`,
  MONTH: fullOrShort('January February March April May June July August September October November December'),
  MONTHNUM: '1[0-2]|0[1-9]',
  MONTHDAY: raw`3[01]|[12]\d|0?[1-9]`,
  DAY: fullOrShort('Monday Tuesday Wednesday Thursday Friday Saturday Sunday'),
  HOUR: raw`2[0-3]|[01]?\d`,
  MINUTE: raw`[0-5]\d`,
  SECOND: raw`(?:60|[0-5]\d)(?:[.,:]\d+)?`,
  TIME: '%{HOUR}:%{MINUTE}(?::%{SECOND})?',
  TZ: 'UTC|[ACEMP][DES]T',
  DATE_US: '%{MONTHNUM}[-/]%{MONTHDAY}[-/]%{YEAR}',
  DATE_EU: '%{MONTHDAY}[-/.]%{MONTHNUM}[-/.]%{YEAR}',
  DATE: '%{DATE_US}|%{DATE_EU}',
  DATESTAMP: '%{DATE}[ -]%{TIME}',
  DATESTAMP_RFC822: '%{DAY} %{MONTH} %{MONTHDAY} %{YEAR} %{TIME} %{TZ}',
  DATESTAMP_RFC2822: '%{DAY}, %{MONTHDAY} %{MONTH} %{YEAR} %{TIME} %{ISO8601_TIMEZONE}',
  DATESTAMP_OTHER: '%{DAY} %{MONTH} %{MONTHDAY} %{TIME} %{TZ} %{YEAR}',
  DATESTAMP_EVENTLOG: '%{YEAR}%{MONTHNUM}%{MONTHDAY}%{HOUR}%{MINUTE}%{SECOND}',
  ISO8601_SECOND: '%{SECOND}',
  ISO8601_TIMEZONE: 'Z|[-+]%{HOUR}:?%{MINUTE}',
  TIMESTAMP_ISO8601: '%{YEAR}-%{MONTHNUM}-%{MONTHDAY}[T ]%{HOUR}:?%{MINUTE}(?::?%{SECOND})?%{ISO8601_TIMEZONE}?',
  HTTPDATE: '%{MONTHDAY}/%{MONTH}/%{YEAR}:%{TIME} %{INT}',
  SYSLOGTIMESTAMP: '%{MONTH} +%{MONTHDAY} %{TIME}',
};

const MESSAGE = '%{GREEDYDATA:message}';
const ERROR_TIME = raw`\[%{HTTPDERROR_DATE:timestamp}\]`;
const CLIENT = '%{IPORHOST:source.address}';
const REQUEST_LINE = '%{WORD:http.request.method} %{NOTSPACE:url.original}(?: HTTP/%{NUMBER:http.version})?';

const APACHE = {
  HTTPDUSER: '%{EMAILADDRESS}|%{USER}',
  HTTPD_COMMONLOG: [
    CLIENT,
    orDash('%{HTTPDUSER:apache.access.user.identity}'),
    orDash('%{HTTPDUSER:user.name}'),
    raw`\[%{HTTPDATE:timestamp}\]`,
    `"(?:${REQUEST_LINE}|%{DATA})"`,
    orDash('%{INT:http.response.status_code:int}'),
    orDash('%{INT:http.response.body.size:int}'),
  ].join(' '),
  HTTPD_COMBINEDLOG: `%{HTTPD_COMMONLOG} "${orDash('%{DATA:http.request.referrer}')}" "${orDash('%{DATA:user_agent.original}')}"`,
  COMMONAPACHELOG: '%{HTTPD_COMMONLOG}',
  COMBINEDAPACHELOG: '%{HTTPD_COMBINEDLOG}',
  HTTPDERROR_DATE: '%{DAY} %{MONTH} %{MONTHDAY} %{TIME} %{YEAR}',
  HTTPD20_ERRORLOG: raw`${ERROR_TIME} \[%{LOGLEVEL:log.level}\] (?:\[client ${CLIENT}\] )?${MESSAGE}`,
  HTTPD24_ERRORLOG: [
    raw`${ERROR_TIME} \[%{WORD:apache.error.module}?:%{LOGLEVEL:log.level}\]`,
    raw` \[pid %{POSINT:process.pid:int}(?::tid %{INT:process.thread.id:int})?\]`,
    raw`(?: \(%{POSINT:apache.error.proxy.error.code}\)?%{DATA:apache.error.proxy.error.message}:)?`,
    raw`(?: \[client ${CLIENT}(?::%{POSINT:source.port:int})?\])?`,
    `(?: %{DATA:error.code}:)? ${MESSAGE}`,
  ].join(''),
  HTTPD_ERRORLOG: '%{HTTPD20_ERRORLOG}|%{HTTPD24_ERRORLOG}',
};

const SYSLOG = {
  PROG: raw`[^[:^graph:][\]]+`,
  SYSLOGPROG: raw`%{PROG}(?:\[\d+\])?`,
  SYSLOGHOST: '%{IPORHOST}',
  SYSLOGFACILITY: '<%{NONNEGINT}.%{NONNEGINT}>',
  SYSLOGBASE: '%{SYSLOGTIMESTAMP:timestamp}(?: %{SYSLOGFACILITY})? %{SYSLOGHOST:host.name} %{SYSLOGPROG}:',
  SYSLOGBASE2: [
    '(?:%{SYSLOGTIMESTAMP:timestamp}|%{TIMESTAMP_ISO8601:timestamp})',
    ...['%{SYSLOGFACILITY}', '%{SYSLOGHOST:host.name}', '%{SYSLOGPROG}:'].map((part) => `(?: ${part})?`),
  ].join(''),
  SYSLOGLINE: `%{SYSLOGBASE2} ${MESSAGE}`,
  SYSLOGPAMSESSION: [
    raw`%{SYSLOGBASE} ${MESSAGE}%{WORD:system.auth.pam.module}\(%{DATA:system.auth.pam.origin}\):`,
    'session %{WORD:system.auth.pam.session_state} for user %{USERNAME:user.name}(?: by %{GREEDYDATA})?',
  ].join(' '),
  CRON_ACTION: '[ A-Z]+',
  CRONLOG: raw`%{SYSLOGBASE} \(%{USER:user.name}\) %{CRON_ACTION:system.cron.action} \(%{DATA:message}\)`,
  SYSLOG5424PRINTASCII: '[[:graph:]]+',
  SYSLOG5424PRI: '<%{NONNEGINT:log.syslog.priority:int}>',
  SYSLOG5424SD: raw`\[%{DATA}\]+`,
  SYSLOG5424BASE: [
    '%{SYSLOG5424PRI}%{NONNEGINT:system.syslog.version}',
    orDash('%{TIMESTAMP_ISO8601:timestamp}'),
    orDash('%{IPORHOST:host.name}'),
    orDash('%{SYSLOG5424PRINTASCII:process.command}'),
    orDash('%{POSINT:process.pid:int}'),
    orDash('%{SYSLOG5424PRINTASCII:event.code}'),
    `${orDash('%{SYSLOG5424SD:system.syslog.structured_data}')}?`,
  ].join(' +'),
  SYSLOG5424LINE: `%{SYSLOG5424BASE} +${MESSAGE}`,
};

const JAVA_NAME = raw`[[:alpha:]$_][\w$]*`;

const JAVA = {
  JAVACLASS: raw`(?:${JAVA_NAME}\.)*${JAVA_NAME}`,
  JAVAFILE: raw`[\w$. -]+`,
  JAVAMETHOD: `<(?:cl)?init>|${JAVA_NAME}`,
  JAVALOGMESSAGE: '.*',
  JAVASTACKTRACEPART: [
    raw`%{SPACE}at %{JAVACLASS:java.log.origin.class.name}\.%{JAVAMETHOD:log.origin.function}`,
    raw`\(%{JAVAFILE:log.origin.file.name}(?::%{INT:log.origin.file.line:int})?\)`,
  ].join(''),
};

export const GROK_PATTERNS: Readonly<Record<string, string>> = {
  ...BASICS,
  ...ADDRESSES,
  ...TIMES,
  ...APACHE,
  ...SYSLOG,
  ...JAVA,
};
