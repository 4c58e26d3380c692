import { once } from 'node:events';
import { createServer, Server } from 'node:net';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Endpoint } from '../../../../electron/collector/component/endpoints/endpoint';
import { listsUdpPort } from '../../../../electron/collector/component/endpoints/taken-port';

/** As on macOS and Windows, a bind succeeds beside another program's: this one takes a free port in secret. */
function allowOverlappingBinds(platform: string) {
  const { listen } = Server.prototype;
  const bind = vi.spyOn(Server.prototype, 'listen').mockImplementation(function (this: Server, options: any) {
    return listen.call(this, { ...options, port: 0 });
  });
  const system = vi.spyOn(process, 'platform', 'get').mockReturnValue(platform as NodeJS.Platform);
  onTestFinished(() => [bind, system].forEach((spy) => spy.mockRestore()));
  return bind;
}

test.each([
  ['darwin', '0.0.0.0', 'localhost'],
  ['win32', '0.0.0.0', '127.0.0.1'],
  ['darwin', '127.0.0.1', '0.0.0.0'],
])('on %s, a port held on %s is taken for %s, until it is let go', async (platform, held, host) => {
  const docker = createServer((socket) => socket.destroy()).listen(0, held);
  await once(docker, 'listening');
  const { port } = docker.address() as AddressInfo;
  const bind = allowOverlappingBinds(platform);
  const spec = { protocol: 'grpc', setting: '--grpc-port', address: { host, port }, onConnection: () => {} };
  const endpoint = new Endpoint('otlp', spec);
  onTestFinished(() => endpoint.close());

  await expect(endpoint.moveTo(port)).rejects.toMatchObject({
    message: `Port ${port} (otlp, grpc) is already in use. Choose another with --grpc-port.`,
    cause: { code: 'EADDRINUSE' },
  });
  expect(bind).not.toHaveBeenCalled();

  await once(docker.close(), 'close');
  const alone = new Endpoint('otlp', { ...spec, address: { host: '127.0.0.1', port } });
  await alone.moveTo(port);
  alone.close();
  expect(bind).toHaveBeenCalledOnce();
});

const NETSTAT = [
  '  Proto  Local Address          Foreign Address        State',
  '  TCP    0.0.0.0:8125           0.0.0.0:0              LISTENING',
  '  UDP    0.0.0.0:6831           *:*                    ',
  '  UDP    192.168.1.5:6832       *:*                    ',
  '  UDP    [::]:2003              *:*                    ',
].join('\r\n');

test.each([
  ['127.0.0.1', 6831, true],
  ['127.0.0.1', 683, false],
  ['127.0.0.1', 6832, false],
  ['0.0.0.0', 6832, true],
  ['::1', 2003, true],
  ['127.0.0.1', 8125, false],
])("by Windows's netstat, UDP on %s:%i is taken: %s", (ip, port, isTaken) => {
  expect(listsUdpPort(NETSTAT, ip, port)).toBe(isTaken);
});
