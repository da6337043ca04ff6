// Finds a compiled function in its TypeScript file, so that an error can show it with its types and its own names.
import { readFileSync } from 'node:fs';
import { tsPlugin } from '@sveltejs/acorn-typescript';
import { type Function as FunctionNode, Parser } from 'acorn';
import { type Place, sourcePlace } from './source-places.js';

function* functionsIn(node: object): Generator<FunctionNode> {
  if ('params' in node && 'body' in node) yield node as FunctionNode;
  for (const part of Object.values(node)) if (typeof part === 'object' && part) yield* functionsIn(part);
}

/** `start` is where the `compiled` source of the function starts. `nameAt` takes an offset in that source. */
export function asWritten(compiled: string, start: Place) {
  const origin = sourcePlace(start);
  if (!origin || !/\.[cm]?ts$/.test(origin.url)) return undefined;
  try {
    const text = readFileSync(new URL(origin.url), 'utf8');
    const lineStarts = [0, ...Array.from(text.matchAll(/\r\n?|[\n\u2028\u2029]/g), (end) => end.index + end[0].length)];
    const writtenAt = (offset: number): number => {
      const lines = compiled.slice(0, offset).split('\n');
      const column = (lines.at(-1) as string).length + (lines.length > 1 ? 0 : start.column);
      const place = sourcePlace({ ...start, line: start.line + lines.length - 1, column }) as Place;
      return lineStarts[place.line] + place.column;
    };
    const program = Parser.extend(tsPlugin()).parse(text, {
      ecmaVersion: 'latest',
      sourceType: 'module',
      locations: true,
    });
    const at = writtenAt(0);
    const node = [...functionsIn(program)].findLast(({ start, end }) => start <= at && at < end);
    const nameAt = (offset: number) => /^[\p{ID_Continue}$]+/u.exec(text.slice(writtenAt(offset)))?.[0];
    const imports = program.body.flatMap((part) => (part.type === 'ImportDeclaration' ? part.specifiers : []));
    return node && { text, node, nameAt, imported: imports.map(({ local }) => local.name) };
  } catch {
    // The file is gone, or has syntax that this parser lacks. The compiled function is shown then.
    return undefined;
  }
}
