/** Retakes the pictures in docs/images: all of them, or those named, as in `npm run docs:pictures -- logs`. */
import { chromium } from '@playwright/test';
import { browserLaunchOptions } from '../../test/support/browser';
import { withScene } from './camera';
import { SHOP_PICTURES, stockSessions } from './shop';
import { tutorialPicture } from './tutorial';

const TUTORIAL = 'getting-started';
const known = [...Object.keys(SHOP_PICTURES), TUTORIAL];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = wanted.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no picture "${unknown}". Choose from: ${known.join(', ')}.`);
  process.exit(1);
}

const browser = await chromium.launch(await browserLaunchOptions());
try {
  const pictures = Object.entries(SHOP_PICTURES).filter(([name]) => wanted.includes(name));
  if (pictures.length > 0) {
    await withScene(browser, async (scene) => {
      await stockSessions(scene.product);
      for (const [, take] of pictures) await take(scene);
    });
  }
  if (wanted.includes(TUTORIAL)) await withScene(browser, tutorialPicture);
} finally {
  await browser.close();
}
