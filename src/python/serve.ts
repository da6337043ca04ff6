// The engine of one Python process. Each message is a line of JSON on standard input, and each reply is one on
// standard output. Tables cross as Arrow files in a call's folder.

import { describeFailure } from '../cli/terminal/exit.js';
import { lendMainThread } from '../engine/index.js';
import { errorCode, UsageError } from '../model/errors.js';
import type { Progress } from '../model/results/reports.js';
import { answer, type Call } from './calls.js';
import { closeAll, closeFolder, openFolder, withoutFolders } from './folders.js';
import type { Need } from './needs.js';
import { type Cart, suggest } from './suggest.js';
import { Turns } from './turns.js';
import { revived, summaryInPython } from './values.js';

/** A shorter run shows no progress. */
const PROGRESS_MILLISECONDS = 500;
/** How long the runs may take to stop once Python has gone. */
const EXIT_MILLISECONDS = 4000;

/** One with an `id` gets an answer or an error. A `stop` has that of its call, and a `supply` meets a call's need. */
type Message = { id?: number } & (
  | Call
  | { name: 'open' | 'close'; folder: string }
  | ({ name: 'suggest' } & Cart)
  | { name: 'stop' | 'lend' }
  | { name: 'supply'; call: number; value: unknown }
);

const turns = new Turns();
const running = new Map<number | undefined, AbortController>();
const needy = new Map<number | undefined, (value: never) => void>();

function reply(
  id: number | undefined,
  kind: 'progress' | 'warning' | 'need' | 'error' | 'answer',
  value: unknown,
): void {
  if (id !== undefined) process.stdout.write(`${JSON.stringify([id, kind, value])}\n`);
}

async function run(id: number | undefined, call: Call): Promise<unknown> {
  const interruption = new AbortController();
  const { signal } = interruption;
  running.set(id, interruption);
  const warn = (text: string): void => reply(id, 'warning', withoutFolders(text));
  let latest: Progress | undefined;
  const onProgress = (progress: Progress): void => {
    latest = progress;
  };
  using _ticker = setInterval(() => latest && reply(id, 'progress', latest), PROGRESS_MILLISECONDS);
  const need: Need = (name, request) =>
    new Promise((resolve, reject) => {
      signal.throwIfAborted();
      signal.onabort = () => reject(signal.reason);
      needy.set(id, resolve);
      latest = undefined;
      reply(id, 'need', { name, request: summaryInPython(request, withoutFolders), folder: call.folder });
    });
  try {
    const work = () => answer(call, { signal, onProgress, onEstimate: warn, need });
    const summary = await turns.take(work, signal, call.surroundings);
    for (const warning of summary.warnings ?? []) warn(warning);
    if (summary.baskets === 0) warn('The data has no baskets. Check it, and the filters.');
    return summaryInPython(summary, withoutFolders);
  } finally {
    running.delete(id);
    needy.delete(id);
  }
}

async function actOn(message: Message): Promise<unknown> {
  switch (message.name) {
    case 'open':
      return openFolder(message.folder);
    case 'close':
      return turns.take(() => closeFolder(message.folder));
    // It takes no turn, so that carts are served while a long call runs.
    case 'suggest':
      return suggest(message);
    case 'stop':
      return running.get(message.id)?.abort();
    // The engine of a Spark task has nothing else to attend to, and a thread would take longer than a small partition.
    case 'lend':
      return lendMainThread();
    case 'supply':
      return needy.get(message.call)?.(message.value as never);
    default:
      return run(message.id, message);
  }
}

function receive(line: string): void {
  const message: Message = JSON.parse(line, revived);
  // A call that is still running answers for its `stop`, once it has stopped.
  const id = message.name === 'stop' && running.has(message.id) ? undefined : message.id;
  actOn(message).then(
    (value) => reply(id, 'answer', value),
    (error) => {
      const text = withoutFolders(describeFailure(error));
      reply(id, 'error', { isUsage: error instanceof UsageError, code: errorCode(error), message: text });
    },
  );
}

/** The input ends when Python does, however that comes about. */
function end(): void {
  setTimeout(() => process.exit(), EXIT_MILLISECONDS);
  for (const interruption of running.values()) interruption.abort();
  void turns.take(closeAll).finally(() => process.exit());
}

export function serve(): void {
  process.stdout.on('error', () => {});
  let rest = '';
  process.stdin.setEncoding('utf8').on('data', (text: string) => {
    const lines = (rest + text).split('\n');
    rest = lines.pop() as string;
    for (const line of lines) receive(line);
  });
  process.stdin.on('end', end).on('error', end);
}
