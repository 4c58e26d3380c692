// Under the POSIX locale, Chromium reports "en-US@posix". uPlot hands that to Intl as it loads, and Intl throws.
try {
  Intl.getCanonicalLocales(navigator.language);
} catch {
  Object.defineProperty(navigator, 'language', { value: 'en-US' });
}
