// The process that proxy.mjs starts and describes.
import { Agent, createServer, request as httpRequest } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

const SLOW_DOWN = '<Error><Code>SlowDown</Code><Message>Please reduce your request rate.</Message></Error>';
const MOVED = '<Error><Code>PermanentRedirect</Code><Message>Use another endpoint.</Message></Error>';

const { hostname: host, port } = new URL(process.argv[2]);
const agent = new Agent({ keepAlive: true });
let behaviour = {};
let requests = [];
let turn = 0;
const justFailed = new Set();
const held = [];

function chooseFault({ method, path, range, accessKey }) {
  const { faults = [], every = 1, hold, refuse } = behaviour;
  const matches = (pattern) => pattern && new RegExp(pattern).test(`${accessKey} ${method} ${path}`);
  if (matches(hold)) return 'hold';
  if (matches(refuse)) return 'busy';
  const name = `${method} ${path} ${range}`;
  if (faults.length === 0 || justFailed.delete(name) || ++turn % every !== 0) return undefined;
  justFailed.add(name);
  return faults[(turn / every) % faults.length];
}

/** Passes on half of the first piece of a body, and then hangs up. */
function cut(from, to, hangUp) {
  from.once('end', hangUp).once('data', (piece) => {
    from.pause().off('end', hangUp);
    to.write(piece.subarray(0, piece.length >> 1), hangUp);
  });
}

function forward(request, response, entry) {
  const { method, path, fault } = entry;
  const count = (piece) => {
    entry.bytes += piece.length;
  };
  // The Host header stays, since it is signed.
  const onward = httpRequest({ host, port, agent, method, path, headers: request.headers }, (reply) => {
    reply.on('data', count).on('error', hangUp);
    if (fault === 'loseReply') return reply.on('end', hangUp);
    response.writeHead(reply.statusCode, reply.headers);
    if (fault === 'cutReply') cut(reply, response, hangUp);
    else reply.pipe(response);
  });
  function hangUp() {
    onward.destroy();
    response.destroy();
  }
  onward.on('error', hangUp);
  response.on('close', () => response.writableFinished || hangUp());
  request.on('data', count);
  if (fault === 'cutRequest') cut(request, onward, hangUp);
  else request.pipe(onward);
}

const server = createServer({ keepAliveTimeout: 60_000 }, async (request, response) => {
  const { range, authorization = '' } = request.headers;
  const accessKey = /Credential=(\w+)/.exec(authorization)?.[1];
  const entry = { method: request.method, path: request.url, range, accessKey, bytes: 0 };
  entry.fault = chooseFault(entry);
  requests.push(entry);
  if (behaviour.delay) await sleep(behaviour.delay);
  if (behaviour.region && !authorization.includes(`/${behaviour.region}/`)) {
    entry.fault = 'moved';
    response.writeHead(301, { 'x-amz-bucket-region': behaviour.region }).end(MOVED);
  } else if (entry.fault === 'drop' || request.destroyed) response.destroy();
  else if (entry.fault === 'busy') request.resume().on('end', () => response.writeHead(503).end(SLOW_DOWN));
  else if (entry.fault === 'hold') held.push(response);
  else forward(request, response, entry);
});

server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
process.on('message', (message) => {
  process.send(message.behaviour ? 'set' : requests);
  if (message.behaviour) {
    behaviour = message.behaviour;
    for (const response of held.splice(0)) response.destroy();
  } else requests = [];
});
