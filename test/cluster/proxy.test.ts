// The other tests prove nothing unless the proxy's faults are real.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { startProxy } from './setup/proxy.mjs';

const BODY = 'some bytes';

test.each([
  [undefined, BODY, [BODY]],
  ['busy', 'status 503', []],
  ['drop', 'no reply', []],
  ['cutRequest', 'no reply', []],
  ['cutReply', 'part of a reply', [BODY]],
  ['loseReply', 'no reply', [BODY]],
])('the fault %s gives %j, and spares the next attempt', async (fault, outcome, served) => {
  const received = [];
  const echo = createServer(async (request, response) => {
    const body = await text(request).catch(() => {});
    if (body) received.push(body);
    response.end(body);
  }).listen(0, '127.0.0.1');
  await once(echo, 'listening');
  const proxy = await startProxy(`http://127.0.0.1:${echo.address().port}`, { faults: fault && [fault], delay: 1 });
  onTestFinished(() => Promise.all([proxy.stop(), echo.close()]));
  const put = () =>
    fetch(`${proxy.endpoint}/key`, { method: 'PUT', body: BODY }).then(
      (reply) => (reply.ok ? reply.text().catch(() => 'part of a reply') : `status ${reply.status}`),
      () => 'no reply',
    );
  expect([await put(), received]).toEqual([outcome, served]);
  expect(await put()).toBe(BODY);
  const requests = await proxy.take();
  expect(requests.map((request) => request.fault)).toEqual([fault, undefined]);
  expect(requests[1]).toMatchObject({ method: 'PUT', path: '/key', bytes: 2 * BODY.length });
});
