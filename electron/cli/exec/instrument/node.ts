import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { copyShipped, installOnce, runTool, shippedFile } from './install';
import { mentionOf, withOption } from './language';
import type { Language, Launch } from './language';

const PACKAGE = '@opentelemetry/auto-instrumentations-node';
const HOOK_FILES = ['preload.cjs', 'start.cjs', 'delivery.cjs', 'post-thread.cjs'];
/** The default is all of them, and those of the clouds ask metadata addresses. */
const LOCAL_DETECTORS = 'env,host,os,process,serviceinstance';

interface Lock {
  packages: { '': { dependencies: Record<string, string> } };
}

async function install(launch: Launch): Promise<string> {
  // It has another name here because packagers leave out every package-lock.json.
  const lock = await shippedFile('node/lock.json');
  const project = (JSON.parse(lock) as Lock).packages[''];
  return installOnce(launch, {
    name: 'node',
    pins: lock,
    what: `${PACKAGE} ${project.dependencies[PACKAGE]} with npm`,
    async into(folder) {
      await writeFile(join(folder, 'package.json'), JSON.stringify(project));
      await writeFile(join(folder, 'package-lock.json'), lock);
      const quiet = ['--no-audit', '--no-fund', '--no-update-notifier', '--loglevel=error'];
      const retries = ['--fetch-retries=1', '--fetch-retry-mintimeout=1000'];
      // From the project's folder, where a version manager picks its npm.
      const args = ['ci', '--prefix', folder, '--ignore-scripts', ...quiet, ...retries];
      await runTool({ ...launch.command, name: 'npm', args });
    },
  });
}

export const node: Language = {
  name: 'Node',
  programs: /^(?:node|nodejs|npm|npx|pnpm|pnpx|yarn|corepack|tsx|ts-node(?:-dev)?|nodemon|next|nest|turbo|nx)$/,
  projectFiles: /^package\.json$/,
  remedy: `The first run needs npm and its registry. Try again with those, or add ${PACKAGE} to the project.`,

  // An SDK that the app's code loads is noticed by the preload.
  ownInstrumentation: (launch) =>
    Promise.resolve(mentionOf(/@opentelemetry[\\/]auto-instrumentations-node/, launch, ['NODE_OPTIONS'])),

  async instrument(launch) {
    const folder = await install(launch);
    await copyShipped('node', HOOK_FILES, folder);
    const { command } = launch;
    // NODE_OPTIONS takes double quotes, with backslashes as escapes.
    const preload = `--require "${join(folder, 'preload.cjs').replace(/["\\]/g, '\\$&')}"`;
    const env = {
      OTEL_NODE_RESOURCE_DETECTORS: LOCAL_DETECTORS,
      ...command.env,
      NODE_OPTIONS: withOption(command.env.NODE_OPTIONS, preload),
    };
    return { ...command, env };
  },
};
