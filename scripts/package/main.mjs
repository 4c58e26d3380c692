// `npm run package`: electron-builder, with the signing that the environment allows.
import { signingFor } from './signing.mjs';

const { env, mac } = signingFor(process.env);
for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
Object.assign(process.env, env);

const { build, configureBuildCommand, createYargs } = await import('electron-builder/out/builder.js');
const flags = configureBuildCommand(createYargs()).parseSync(process.argv.slice(2));
const extraMetadata = env.GITHUB_REPOSITORY ? { homepage: `${env.GITHUB_SERVER_URL}/${env.GITHUB_REPOSITORY}` } : {};
await build({ ...flags, publish: 'never', config: { mac, extraMetadata, ...flags.config } });
