import { once } from 'node:events';
import { realpathSync } from 'node:fs';
import { createServer } from 'node:http';
import { resolve } from 'node:path';
import * as vite from 'vite';

/** The engine's paths, apart from the source files in renderer/api. */
const ENGINE_URLS = String.raw`^/(?!api/[\w-]+\.tsx?(\?|$))(api|jaeger|prometheus)/`;

/**
 * Host and Origin pass as they came and no token is added, so the engine's guard judges each request as it
 * does without Vite.
 */
function proxyTo(engine) {
  return {
    target: engine.origin,
    changeOrigin: false,
    async bypass(request) {
      await engine.settled;
      if (engine.isRunning) return undefined;
      // The page takes any response from the live feed's URL for a refusal, and no response for a lost connection.
      request.socket.destroy();
      return false;
    },
    configure(proxy) {
      proxy.on('proxyRes', (from, _request, to) => from.on('close', () => from.complete || to.destroy()));
    },
  };
}

/** Serves the renderer's source on a free loopback port, and resolves to its origin. */
export async function servePage(engine) {
  const server = createServer();
  const cacheDir = resolve('.cache/vite');
  const { middlewares } = await vite.createServer({
    configFile: 'renderer/vite.config.ts',
    cacheDir,
    clearScreen: false,
    server: {
      middlewareMode: true,
      hmr: { server },
      proxy: { [ENGINE_URLS]: proxyTo(engine) },
      // By default Vite lets pages on other local ports read its responses, and serves any file of the checkout.
      cors: false,
      fs: { allow: [cacheDir, ...['renderer', 'electron', 'node_modules'].map((folder) => realpathSync(folder))] },
      headers: { 'Content-Security-Policy': "frame-ancestors 'none'" },
    },
  });
  await once(server.on('request', middlewares).listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}
