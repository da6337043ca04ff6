import { cpus, release } from 'node:os';
import { usableCores, usableMemory } from '../engine/index.js';
import { formatBytes, plural } from '../model/text.js';

export interface Machine {
  cpu: string;
  /** What the process may use, which in a container is less than the host has. */
  cores: number;
  memoryBytes: number;
  os: string;
  node: string;
}

export function thisMachine(): Machine {
  return {
    cpu: cpus()[0]?.model.trim() ?? 'unknown',
    cores: usableCores(),
    memoryBytes: usableMemory(),
    os: `${process.platform} ${release()} ${process.arch}`,
    node: process.versions.node,
  };
}

export function describeMachine({ cpu, cores, memoryBytes, os, node }: Machine): string {
  return `${cpu}, ${plural(cores, 'core')}, ${formatBytes(memoryBytes)}, ${os}, Node ${node}`;
}
