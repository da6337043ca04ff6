// Other projects' miners. One that is not installed is left out, with a notice.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Miner } from './contest.js';
import { type Case, notice, settings } from './setup.js';

export const SPARK_MASTER = 'local[2]';

/** Of the peers that were looked for and found. */
export const peerVersions = new Map<string, string>();

function isInstalled(name: string, findVersion: () => string | undefined, cure: string): boolean {
  const version = peerVersions.get(name) ?? findVersion();
  if (version) peerVersions.set(name, version);
  else notice(`Skipping what needs ${name}: ${cure}.`);
  return Boolean(version);
}

const outputOf = (program: string | undefined, ...args: string[]): string =>
  (program && spawnSync(program, args, { encoding: 'utf8' }).stdout?.trim()) ?? '';

/** The Python of --python, if it has all of these packages. */
export function pythonWith(...packages: string[]): string | undefined {
  const script = 'import importlib.metadata, sys; print(importlib.metadata.version(sys.argv[1]))';
  const has = (name: string): boolean =>
    isInstalled(name, () => outputOf(settings.python, '-c', script, name), 'pass a Python that has it with --python');
  return packages.every(has) ? settings.python : undefined;
}

/** The path of one of Borgelt's programs, if it runs. */
export function programInC(program: 'fpgrowth' | 'eclat'): string | undefined {
  const findVersion = (): string | undefined => /version (\S+)/.exec(outputOf(settings[program]))?.[1];
  return isInstalled(`C ${program}`, findVersion, `pass its path with --${program}`) ? settings[program] : undefined;
}

export function borgelt(...programs: ('fpgrowth' | 'eclat')[]): Miner[] {
  return programs.flatMap((program): Miner[] => {
    const binary = programInC(program);
    if (binary === undefined) return [];
    // They write fastest with their own separator, which will do where items have no spaces.
    const between = ({ separator }: Case): string => (separator === ',' ? '\t' : ' ');
    const command: Miner['command'] = (problem, output) => [
      ...[binary, `-s-${problem.minCount}`, `-t${problem.target?.[0] ?? 's'}`, `-v${between(problem)}(%a)`],
      ...(problem.separator === ',' ? ['-f,', '-k\t'] : []),
      ...[problem.path, output],
    ];
    return [{ name: `C ${program}`, command, outputSeparator: between, isPeer: true }];
  });
}

function scriptPeer(name: string, program: string | undefined, script: string, ...more: string[]): Miner[] {
  if (program === undefined) return [];
  const command: Miner['command'] = ({ path, separator, minCount }, output) => [
    ...[program, `bench/peers/${script}`, path, separator, `${minCount}`, output, ...more],
  ];
  return [{ name, command, isPeer: true }];
}

export const mllib = (): Miner[] =>
  scriptPeer('Spark MLlib', pythonWith('pyspark', 'numpy'), 'mllib_fpgrowth.py', SPARK_MASTER);

export const mlxtend = (): Miner[] => scriptPeer('mlxtend', pythonWith('mlxtend'), 'mlxtend_fpgrowth.py');

/** A development dependency, so it is always there. */
export function nodeFpgrowth(): Miner[] {
  peerVersions.set('node-fpgrowth', createRequire(import.meta.url)('node-fpgrowth/package.json').version);
  return scriptPeer('node-fpgrowth', process.execPath, 'node-fpgrowth.mjs');
}

/** As a Python script that times itself reports them. */
export const ownSeconds = (stderr: string): number => Number(/^seconds (.*)/m.exec(stderr)?.[1]);

/** From a pandas frame of the case's Parquet file to a frame of itemsets, which is all that is timed. */
export function fromFrame(...libraries: ('basketmill' | 'rusket' | 'mlxtend')[]): Miner[] {
  return libraries.flatMap((library): Miner[] => {
    const python = pythonWith(library, 'pandas', 'pyarrow');
    if (python === undefined) return [];
    return [
      {
        name: `${library}, from a pandas frame`,
        command: ({ path, minCount }, output) => [
          python,
          'bench/peers/frames.py',
          library,
          path,
          `${minCount}`,
          output,
        ],
        ownSeconds,
        isPeer: library !== 'basketmill',
      },
    ];
  });
}
