/** `npm run apps`: the apps and their traffic, left running to be looked at. */
import { once } from 'node:events';
import { sendFaultyTraffic, sendHealthyTraffic, startApps } from './scenario';

console.log('Starting the apps. The first run installs them, which takes a few minutes.');
const apps = await startApps();
const interrupted = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
try {
  for (const { service, origin } of Object.values(apps.servers)) console.log(`${service.padEnd(9)} ${origin}/books`);
  console.log(`Spanlight ${apps.spanlight.uiUrl}\nIts data  ${apps.spanlight.dataDir}`);
  const traffic = sendHealthyTraffic(apps)
    .then(() => sendFaultyTraffic(apps))
    .then(() => console.log('The traffic is sent. Ctrl-C stops everything, and deletes the data.'));
  await Promise.race([traffic, interrupted]);
  await interrupted;
} finally {
  await apps.stop();
}
