// Leads from compiled code back to what the user wrote, through the source maps that the driver has loaded.
import { fileURLToPath, pathToFileURL } from 'node:url';
import { packageFile } from '../executors/package-files.js';

/** Lines and columns count from 0. */
export interface Place {
  url: string;
  line: number;
  column: number;
}

export function sourcePlace({ url, line, column }: Place): Place | undefined {
  const entry = process.getBuiltinModule('node:module').findSourceMap(url)?.findEntry(line, column);
  if (!entry || !('originalSource' in entry) || !entry.originalSource?.startsWith('file:')) return undefined;
  return { url: entry.originalSource, line: entry.originalLine, column: entry.originalColumn };
}

/** A worker cannot do this, since a function that travels as source comes without its module's map. */
export function withSourcePlaces(stack: string): string {
  return stack.replace(/^(\s+at (?:.*? \(|async )?)(.+):(\d+):(\d+)/gm, (frame, start, url, line, column) => {
    const place = sourcePlace({ url, line: line - 1, column: column - 1 });
    return place ? `${start}${fileURLToPath(place.url)}:${place.line + 1}:${place.column + 1}` : frame;
  });
}

/** A bundle's code cache keeps the path at which it was built, and Spark has the worker in a folder of its own. */
const OWN_PLACE = /(\.bundle|spark-worker\.cjs):\d|[( ]node:|<anonymous>(:\d+:\d+)?\)?$|\(index \d+\)$/;

/** The stack down to the last frame of a job's own code. One that has no such frame gives nothing. */
export function jobStack(stack = ''): string | undefined {
  const dist = packageFile('dist/');
  const isOwn = (frame: string): boolean =>
    OWN_PLACE.test(frame) || frame.includes(dist) || frame.includes(pathToFileURL(dist).href);
  const lines = stack.split('\n');
  const last = lines.findLastIndex((line) => /^\s+at /.test(line) && !isOwn(line));
  return last < 0 ? undefined : lines.slice(0, last + 1).join('\n');
}
