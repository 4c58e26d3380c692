/**
 * What to change in electron-builder.yml, which signs for macOS ad hoc, given the secrets that there are. A workflow sets
 * a secret that does not exist to empty text, which electron-builder would take for a certificate's path.
 */
export function signingFor(givenEnv) {
  const isUnsetSecret = ([name, value]) => /^(WIN_)?CSC_|^APPLE_/.test(name) && !value;
  const env = Object.fromEntries(Object.entries(givenEnv).filter((entry) => !isUnsetSecret(entry)));
  // An empty identity has electron-builder find the certificate. It notarises where Apple's variables are set too.
  if (env.CSC_LINK || env.CSC_NAME)
    return { env, mac: { identity: env.CSC_NAME ?? '', notarize: true, forceCodeSigning: true } };
  // A pull request is not signed by default, to protect a certificate. There is none here.
  return { env: { ...env, CSC_FOR_PULL_REQUEST: 'true' }, mac: {} };
}
