// Times a whole process, and watches the memory of all that it starts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { totalmem } from 'node:os';

export interface Run {
  seconds: number;
  /** Peak resident memory. */
  bytes: number;
  stderr: string;
  failure?: 'out of time' | 'out of memory' | 'failed';
}

const GNU_TIME = '/usr/bin/time';
const MOST_BYTES = totalmem() / 2;
const POLL_MILLISECONDS = 500;

function descendants(pid: number): number[] {
  try {
    const lists = readdirSync(`/proc/${pid}/task`).map((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8'),
    );
    return [pid, ...lists.join(' ').split(' ').filter(Boolean).map(Number).flatMap(descendants)];
  } catch {
    return [pid];
  }
}

function residentBytes(pid: number): number {
  try {
    return 1024 * Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has ended by itself.
  }
}

/** GNU time gives the exact peak of one process. Polling adds up those that have children, such as Spark. */
export async function timeProcess(command: string[], limitSeconds: number, mayFail = false): Promise<Run> {
  const [program, ...args] =
    existsSync(GNU_TIME) && process.platform === 'linux' ? [GNU_TIME, '-f', 'peak %M', ...command] : command;
  const started = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  const run: Run = { seconds: 0, bytes: 0, stderr: '' };
  child.stderr.on('data', (text) => {
    run.stderr += text;
  });
  const watch = setInterval(() => {
    const pids = descendants(child.pid as number);
    run.bytes = Math.max(
      run.bytes,
      pids.reduce((sum, pid) => sum + residentBytes(pid), 0),
    );
    if (run.bytes > MOST_BYTES) run.failure ??= 'out of memory';
    if (performance.now() - started > 1000 * limitSeconds) run.failure ??= 'out of time';
    if (run.failure) for (const pid of pids) kill(pid);
  }, POLL_MILLISECONDS);
  const [status] = await once(child, 'close').finally(() => clearInterval(watch));
  run.seconds = (performance.now() - started) / 1000;
  run.bytes = Math.max(run.bytes, 1024 * Number(/peak (\d+)\s*$/.exec(run.stderr)?.[1] ?? 0));
  if (status !== 0 && /MemoryError|out of memory|maxResultSize/i.test(run.stderr)) run.failure ??= 'out of memory';
  if (status === 0 || run.failure) return run;
  const message = `${command.join(' ')} failed:\n${run.stderr.slice(-2000)}`;
  if (!mayFail) throw new Error(message);
  console.error(message);
  return { ...run, failure: 'failed' };
}
