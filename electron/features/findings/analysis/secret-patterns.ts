/** What secrets look like. Every pattern is case-blind, and means the same to JavaScript and to RE2. */

export interface SecretPattern {
  /** With its article. */
  label: string;
  /** With this, the pattern holds only for attributes whose key ends so, and their whole value is secret. */
  keyEnd?: string;
  /** What stands before and after the secret. None of these three has a capturing group. */
  before?: string;
  secret: string;
  after?: string;
  /** For card numbers: whether something besides the digits says that they are one. */
  card?: 'evident' | 'bare';
}

export const MASKED = '****';

const TOKEN = String.raw`[\w.~+/=%-]`;
/** Eight characters or more with a digit among them, which words and column names lack. */
const RANDOM = String.raw`(?:${TOKEN}{7,}\d|${TOKEN}{3,}\d${TOKEN}{4}|${TOKEN}{0,2}\d${TOKEN}{7})${TOKEN}*`;
const PASSWORD_NAMES = 'password|passwd|passphrase';
const TOKEN_NAMES = String.raw`api[._-]?key|(?:secret|private|access)[._-]?key|(?:client[._-]?)?secret|(?:(?:access|auth|refresh|id|session|api)[._-]?)?token`;
const VENDOR_KEYS = String.raw`AKIA[0-9A-Z]{16}\b|gh[pousr]_\w{30,}|github_pat_\w{30,}|glpat-[\w-]{20,}|[sr]k_(?:live|test)_\w{10,}|sk-(?:proj|ant)-[\w-]{20,}|xox[abprs]-[\w-]{10,}|AIza[\w-]{35}`;
const CARD = String.raw`(?:[2-6]\d{15}|3[47]\d{13})\b`;
const GROUPED_CARD = String.raw`(?:[2-6]\d{3}(?:[ -]\d{4}){3}|3[47]\d\d[ -]\d{6}[ -]\d{5})\b`;
const NOT_IN_A_NUMBER = String.raw`(?:^|[^\w.-])`;

export const SECRET_PATTERNS: SecretPattern[] = [
  {
    label: 'an authorization header',
    keyEnd: 'authorization',
    secret: String.raw`(?:bearer|basic|digest|token) +[^\s"]{3,}|${TOKEN}{20,}`,
  },
  { label: 'a cookie', keyEnd: 'cookies?', before: String.raw`(?:^|[";] ?)[\w.-]+=`, secret: RANDOM },
  { label: 'a password', keyEnd: PASSWORD_NAMES, secret: String.raw`[^"\[\]]{3,}` },
  { label: 'a token or key', keyEnd: TOKEN_NAMES, secret: RANDOM },
  { label: 'a password', before: String.raw`//[^/\s:@"]*:`, secret: String.raw`[^/\s@"]+`, after: '@' },
  {
    label: 'a password',
    before: String.raw`(?:${PASSWORD_NAMES})(?:=['"]?|": ?")`,
    secret: String.raw`[^\s&;,'"]{3,}`,
  },
  { label: 'a token', before: String.raw`\b(?:${TOKEN_NAMES})(?:=['"]?|": ?")`, secret: RANDOM },
  { label: 'a token', before: String.raw`\b(?:bearer|authorization"?[:=] ?"?basic) +`, secret: RANDOM },
  { label: 'a token', before: String.raw`\b`, secret: String.raw`eyJ[\w-]{8,}\.eyJ[\w-]{4,}\.[\w-]{8,}` },
  { label: 'an API key', before: String.raw`\b`, secret: VENDOR_KEYS },
  { label: 'a private key', before: '-----BEGIN [A-Z ]*PRIVATE KEY-----', secret: '[^-]{20,}' },
  { label: 'a card number', before: NOT_IN_A_NUMBER, secret: GROUPED_CARD, card: 'evident' },
  {
    label: 'a card number',
    before: String.raw`\b(?:credit_?)?card[a-z_ ]{0,10}\W{1,4}`,
    secret: CARD,
    card: 'evident',
  },
  { label: 'a card number', before: NOT_IN_A_NUMBER, secret: CARD, card: 'bare' },
];

/** What stands in for a secret: a mask, a placeholder of SQL or of a template, or a word for "none". */
export const NO_SECRET = String.raw`\*\*\*|xxxx|•|…|\.\.\.|redacted|masked|filtered|hidden|removed|scrubbed|^(?:bearer +)?(?:[?$:@<{\[(]|%[s(]|(?:true|false|yes|null|nil|none|undefined|unset|empty|required|missing|invalid)$)`;

/** The secret is its only group. */
export const sourceOf = ({ before = '', secret, after = '' }: SecretPattern): string => `${before}(${secret})${after}`;

const IN_ANY_TEXT = SECRET_PATTERNS.filter(({ keyEnd }) => !keyEnd).map(
  ({ before = '', secret, after = '' }) => new RegExp(`(${before})(?:${secret})(${after})`, 'gi'),
);

/** Errs on the side of hiding: whatever has the form of a secret is masked. */
export function maskSecrets(text: string): string {
  return IN_ANY_TEXT.reduce((masked, pattern) => masked.replace(pattern, `$1${MASKED}$2`), text);
}
