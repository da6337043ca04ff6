import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { expect, inject, onTestFinished, vi } from 'vitest';
import { CLI, cli } from '../helpers.js';

const cluster = inject('cluster');

export const { master } = cluster;
export const sparkEnv = { ...process.env, ...cluster.sparkEnv };
export const VERBOSE = ['--conf', 'spark.basketmill.verbose=true'];
export const job = (name) => resolve('test/spark/jobs', name);

/** Runs the command on the cluster, or on the master that `args` name. */
export const onSpark = ([command, ...args], options = {}) =>
  cli([command, '--master', master, ...args], { env: sparkEnv, timeout: 280_000, ...options });

/** As `onSpark`, for a test that acts while the command runs. */
export const startOnSpark = ([command, ...args], env = sparkEnv) =>
  start([process.execPath, CLI, command, '--master', master, ...args], env);

export function start([program, ...args], env) {
  const child = spawn(program, args, { env });
  const run = { child, stdout: '', stderr: '', status: once(child, 'close').then(([code]) => code) };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      run[name] += text;
    });
  }
  onTestFinished(() => void child.kill());
  return run;
}

export function outputOf({ status, stdout, stderr }) {
  expect(status, stderr).toBe(0);
  return stdout;
}

export const eventually = (check) => vi.waitFor(check, { timeout: 200_000, interval: 20 });

export function processes() {
  const lines = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' }).trim().split('\n');
  return lines
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith('Z'))
    .map(([pid, parent, , ...args]) => ({ pid: Number(pid), parent: Number(parent), command: args.join(' ') }));
}

export function descendants(pid, all = processes()) {
  return all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...descendants(child.pid, all)]);
}

/** The JVMs that the test cluster's workers have started. */
export const executors = () => processes().filter(({ parent }) => cluster.workers.some(({ pid }) => pid === parent));
