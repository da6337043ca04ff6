// An HTTP proxy on loopback that is slow or unreliable to order. It has a process of its own, so its user may block.
import { fork } from 'node:child_process';
import { once } from 'node:events';

export const FAULTS = ['busy', 'drop', 'cutRequest', 'cutReply', 'loseReply'];

/**
 * Starts a proxy for the server at `target`. `behaviour`, which `set` replaces, has:
 * - `delay`: the milliseconds that each request waits.
 * - `faults`: those of FAULTS that requests meet, in turn. `busy` answers 503, `drop` hangs up at once, the two cuts
 *   hang up in the middle of a body, and `loseReply` once the server has done what was asked.
 * - `every`: one request in this many meets a fault, but none does twice running.
 * - `hold`: a pattern. A request whose "ACCESS_KEY METHOD path" matches it waits, and is dropped at the next `set`.
 * - `refuse`: another, for requests that always get a 503.
 * - `region`: the one that requests must be signed for. Others are told of it, as S3 tells them.
 *
 * `take` gives the requests since it was last called, each with `method`, `path`, `range`, `accessKey`, `fault`, and
 * the `bytes` of both bodies.
 */
export async function startProxy(target, behaviour = {}) {
  const child = fork(new URL('proxy-server.mjs', import.meta.url), [target], { execArgv: [] });
  const exited = once(child, 'exit');
  const [port] = await once(child, 'message');
  async function ask(message) {
    child.send(message);
    return (await once(child, 'message'))[0];
  }
  const set = (behaviour) => ask({ behaviour });
  await set(behaviour);
  async function stop() {
    child.kill();
    await exited;
  }
  return { endpoint: `http://127.0.0.1:${port}`, set, take: () => ask({}), stop };
}
