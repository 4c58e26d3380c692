// NODE_OPTIONS loads this into every Node process under `spanlight exec --instrument`. It decides which are the app.
const { readFileSync, realpathSync } = require('fs');
const Module = require('module');
const { dirname, resolve } = require('path');
const { isMainThread } = require('worker_threads');

/** Packages that install, build, check or launch an app. The processes that they start decide for themselves. */
const TOOLS = new Set(
  `npm pnpm yarn corepack node-gyp npm-run-all npm-run-all2 concurrently cross-env dotenv-cli env-cmd wait-on rimraf
  nodemon tsx tsc-watch pm2 turbo nx lerna typescript esbuild tsup rollup vite webpack webpack-cli webpack-dev-server
  parcel react-scripts tailwindcss @tailwindcss/cli @nestjs/cli @angular/cli @swc/cli @babel/cli prisma eslint prettier
  spanlight`.split(/\s+/),
);
/** Package managers are also installed outside any node_modules. */
const PACKAGE_MANAGER =
  /[\\/](?:np[mx]-cli|npm-prefix|pnp[mx]|yarn(?:-[\d.]+)?|corepack)(?:\.[cm]?js)?$|[\\/]corepack[\\/]/;
/** With these, the app's server runs inside Vite. */
const VITE_SERVER = /"(?:@sveltejs\/kit|@react-router\/dev|@remix-run\/dev|@tanstack\/\w+-start)"/;
/** Whoever loads one of these is setting OpenTelemetry up. */
const SET_UP = /@opentelemetry[\\/](?:sdk-node|sdk-trace-node|auto-instrumentations-node)\b|@vercel[\\/]otel\b/;
/** Libraries load these for their types and helpers, so only the app's own code counts. */
const SDK = /@opentelemetry[\\/]sdk-/;

const say = (message) => process.stderr.write(`spanlight: ${message}\n`);
const sayOwn = (sign) => say(`This Node app brings its own OpenTelemetry (${sign}), so nothing is added.`);

function attempt(read) {
  try {
    return read();
  } catch {
    return '';
  }
}

function isTool() {
  // With these flags, this process only starts the ones that run the code.
  if (process.execArgv.some((flag) => /^--(?:watch(?:-path.*)?|test|run.*)$/.test(flag))) return true;
  const script = attempt(() => realpathSync(process.argv[1])).replace(/\\/g, '/');
  const owner = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(script)?.[1];
  if (PACKAGE_MANAGER.test(script) || (owner && process.argv[2] === 'build')) return true;
  if (owner === 'vite') return !VITE_SERVER.test(attempt(() => readFileSync('package.json', 'utf8')));
  return TOOLS.has(owner);
}

/** Another preload that sets up an SDK, whether it runs before this one or after. */
function ownPreload() {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  return [...flags.matchAll(/(?:^| )(?:-r|--require|--import|--(?:experimental-)?loader)[ =]("[^"]+"|\S+)/g)]
    .map(([, name]) => name.replace(/"/g, ''))
    .filter((name) => !name.endsWith('preload.cjs') || dirname(attempt(() => realpathSync(name))) !== __dirname)
    .find((name) => {
      const source = attempt(() => readFileSync(require.resolve(resolve(name)), 'utf8'));
      return name.includes('@opentelemetry') || SET_UP.test(source) || SDK.test(source);
    });
}

/** Calls back just before the app loads an SDK, which is before that SDK can patch or register anything. */
function beforeOwnSdk(callback) {
  const load = Module._load;
  let isWatching = true;
  Module._load = function (request, parent) {
    if (isWatching && (SDK.test(request) || SET_UP.test(request))) {
      // An `import` gives a whole path and no parent.
      const from = parent?.filename ?? '';
      const isOurs = from.startsWith(__dirname) || request.startsWith(__dirname);
      if (!isOurs && (SET_UP.test(request) || !from.includes('node_modules'))) {
        isWatching = false;
        callback((SET_UP.exec(request) ?? /@opentelemetry.sdk-[\w-]*/.exec(request))[0]);
      }
    }
    return load.apply(this, arguments);
  };
}

function main() {
  if (!isMainThread || process.versions.electron || isTool() || process.env.OTEL_SDK_DISABLED === 'true') return;
  if (!Module.register) return say(`Node ${process.version} can't be instrumented: that needs 18.19, 20.6 or later.`);
  const own = ownPreload();
  if (own) return sayOwn(own);
  const withdraw = require('./start.cjs').start();
  beforeOwnSdk((sign) => {
    withdraw();
    sayOwn(sign);
  });
}

try {
  main();
} catch (error) {
  say(`Node can't be instrumented: ${error.message}. To install afresh, delete ${__dirname}.`);
}
