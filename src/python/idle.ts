// An idle engine gives its memory back. That slows the next call, so small questions never cause it.

import { collectGarbage } from '../engine/index.js';
import { Kernel } from '../wasm/kernel.js';
import { openFolders } from './folders.js';

const IDLE_MILLISECONDS = 1000;
/** Buffers are freed behind the collector. */
const SETTLING_MILLISECONDS = 500;
const WORTH_RETURNING = 56 << 20;

const [firstEnv, firstBytes] = [{ ...process.env }, process.memoryUsage.rss()];
let settled = { bytes: firstBytes, folders: 0 };
let timer: NodeJS.Timeout | undefined;

/**
 * The C library of Linux keeps hundreds of megabytes that threads have freed, and Node cannot ask for them. So an engine
 * that holds nothing starts afresh, as the same process with the same pipes.
 */
function settle(): void {
  settled = { bytes: process.memoryUsage.rss(), folders: openFolders() };
  if (process.platform === 'linux' && settled.folders === 0 && settled.bytes > firstBytes + WORTH_RETURNING)
    Reflect.get(process, 'execve')?.(process.execPath, process.argv, firstEnv);
}

function giveMemoryBack(): void {
  const usual = openFolders() < settled.folders ? firstBytes : settled.bytes;
  if (process.memoryUsage.rss() < usual + WORTH_RETURNING) return;
  Kernel.trimIdle(0);
  collectGarbage('all');
  timer = setTimeout(settle, SETTLING_MILLISECONDS);
}

export async function whileBusy<T>(work: () => Promise<T>): Promise<T> {
  clearTimeout(timer);
  try {
    return await work();
  } finally {
    timer = setTimeout(giveMemoryBack, IDLE_MILLISECONDS);
  }
}
