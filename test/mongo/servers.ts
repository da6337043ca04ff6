// A mongod on loopback that lasts for a test file, and a relay in front of one.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { MongoClient } from 'mongodb';
import { afterAll, onTestFinished } from 'vitest';
import { scratchFolder } from '../helpers.js';

async function freePort() {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  await once(listener.close(), 'close');
  return port;
}

export async function startMongod(...flags) {
  const [port, { folder, path }] = [await freePort(), scratchFolder()];
  const place = ['--bind_ip', '127.0.0.1', '--port', `${port}`, '--nounixsocket', '--dbpath', folder];
  // A pipe would fill up, and stop the server, while a test waits for the command.
  const log = path('log');
  const args = [...place, '--logpath', log, '--wiredTigerCacheSizeGB', '0.25', ...flags];
  const server = spawn(process.env.BASKETMILL_MONGOD ?? 'mongod', args, { stdio: 'inherit' });
  const ended = once(server, 'close');
  const client = new MongoClient(`mongodb://127.0.0.1:${port}/shop?directConnection=true`);
  afterAll(async () => {
    await client.close();
    server.kill('SIGKILL');
    await ended;
  });
  const failure = ended.then(() =>
    Promise.reject(new Error(`mongod ended:\n${readFileSync(log, 'utf8').slice(-4000)}`)),
  );
  await Promise.race([client.connect(), failure]);
  return { port, client };
}

/** Passes connections on to the server, counts what comes back, and cuts one when `drops` says so of a request. */
export async function startRelay(port, drops = (_request) => false) {
  const relay = { url: '', received: 0 };
  const listener = createServer((socket) => {
    const server = connect(port, '127.0.0.1');
    server.on('data', ({ length }) => {
      relay.received += length;
    });
    socket.on('data', (request) => (drops(request) ? socket.destroy() : server.write(request)));
    for (const end of [socket, server]) end.on('error', () => end.destroy());
    socket.on('close', () => server.destroy());
    server.pipe(socket);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void listener.close());
  await once(listener, 'listening');
  relay.url = `mongodb://127.0.0.1:${listener.address().port}/shop`;
  return relay;
}
