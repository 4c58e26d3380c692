// `npm run dev`: the page with hot reload, against an engine that has demo traffic and follows its source.
// Arguments go to `spanlight serve`, as in `npm run dev -- --config my.yaml`.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as esbuild from 'esbuild';
import { engineBundle } from '../engine-bundle.mjs';
import { DevEngine } from './engine.mjs';
import { servePage } from './page.mjs';

const dataDir = mkdtempSync(join(tmpdir(), 'spanlight-dev-'));
const engine = new DevEngine('dist/electron/cli.js', dataDir, process.argv.slice(2));

async function quit(code) {
  // While it watches, esbuild's process can outlive this one.
  await esbuild.stop();
  await engine.close();
  rmSync(dataDir, { recursive: true, force: true, maxRetries: 3 });
  process.exit(code);
}

// Not `once`: on Ctrl-C both the terminal and npm send the signal.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => quit(0));
process.on('uncaughtException', (error) => {
  console.error(error);
  void quit(1);
});

/** False when the build failed. esbuild has said why. */
function save({ errors, outputFiles }) {
  if (errors.length > 0) return false;
  mkdirSync(engineBundle.outdir, { recursive: true });
  for (const { path, contents } of outputFiles) writeFileSync(path, contents);
  return true;
}

let onBuild;
const firstBuild = new Promise((resolve) => (onBuild = resolve));
const bundler = await esbuild.context({
  ...engineBundle,
  // When a build fails esbuild removes what it wrote before, parts of which the running engine has yet to load.
  write: false,
  plugins: [{ name: 'restart', setup: (build) => build.onEnd((result) => onBuild(save(result))) }],
});
await bundler.watch();
if (!(await firstBuild) || !(await engine.restart())) await quit(1);

onBuild = async (isBuilt) => {
  if (!isBuilt) console.error('The engine is left as it was, until its source builds.');
  else if (await engine.restart()) console.log('The engine has restarted, with a new session.');
};

const origin = await servePage(engine);
console.log(`Open ${origin}/?token=${encodeURIComponent(engine.token)}`);
console.log(`The demo shop is sending. OTLP ports: gRPC ${engine.ports.grpc}, HTTP ${engine.ports.http}.`);
console.log(`Data is in ${dataDir} until Ctrl-C.`);
