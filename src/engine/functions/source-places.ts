// Leads from compiled code back to what the user wrote, through the source maps that the driver has loaded.
import { fileURLToPath } from 'node:url';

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
