// Starts the official SDK and instrumentations. Their own `register` keeps SIGTERM from stopping the app, needs a flag
// for ES modules, and loses the last spans at process.exit().
const Module = require('node:module');
const { pathToFileURL } = require('node:url');
const { getNodeAutoInstrumentations, getResourceDetectors } = require('@opentelemetry/auto-instrumentations-node');
const { NodeSDK } = require('@opentelemetry/sdk-node');
const { createDelivery } = require('./delivery.cjs');

const API_GLOBALS = ['opentelemetry.js.api.1', 'io.opentelemetry.js.api.logs'];
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];
const LAST_EXPORT_MS = 2000;

/** Only the instrumented libraries are wrapped, since wrapping changes how a module's exports behave. */
function hookImports(instrumentations) {
  const names = instrumentations.flatMap((each) => each.getModuleDefinitions().map(({ name }) => name));
  const include = names.flatMap((name) => (Module.isBuiltin(name) ? [name, `node:${name}`] : name));
  const inThread = process.features.require_module && require('import-in-the-middle/supports-sync-hooks.mjs');
  if (inThread && inThread.supportsSyncHooks())
    require('import-in-the-middle/register-hooks.mjs').register({ include });
  else Module.register('import-in-the-middle/hook.mjs', pathToFileURL(__filename), { data: { include } });
}

/** A listener takes away a signal's default, which is to stop. So where the app has none, the signal is sent again. */
function finishOnSignals(finish, sendNow) {
  for (const signal of SIGNALS) {
    // First, and gone before the others run: some libraries stop the process only if theirs is the last listener.
    process.prependOnceListener(signal, () => {
      sendNow();
      if (process.listenerCount(signal) > 0) return;
      const stop = () =>
        process.kill(process.pid, signal === 'SIGHUP' && process.platform === 'win32' ? 'SIGTERM' : signal);
      setTimeout(stop, LAST_EXPORT_MS);
      finish().then(stop, stop);
    });
  }
}

/** Gives a function that makes way for the app's own SDK. */
exports.start = function start() {
  const instrumentations = getNodeAutoInstrumentations();
  const delivery = createDelivery();
  const sendNow = () => delivery?.sendNow();
  const finish = () => sdk.shutdown().finally(sendNow);

  // Listeners wait for the event loop. Until there is a span to save, a signal stops even a busy process at once.
  let isListening = false;
  function listen() {
    if (!isListening) finishOnSignals(finish, sendNow);
    isListening = true;
  }

  const sdk = new NodeSDK({
    instrumentations,
    resourceDetectors: getResourceDetectors(),
    ...delivery?.options(listen),
  });
  hookImports(instrumentations);
  sdk.start();
  if (!delivery) listen();

  const beforeExit = () => void (delivery ? delivery.collectMetrics() : finish()).catch(() => {});
  process.once('beforeExit', beforeExit).on('exit', sendNow);

  return function withdraw() {
    process.off('beforeExit', beforeExit).off('exit', sendNow);
    delivery?.close();
    for (const instrumentation of instrumentations) instrumentation.disable();
    for (const name of API_GLOBALS) delete globalThis[Symbol.for(name)];
    sdk.shutdown().catch(() => {});
  };
};
