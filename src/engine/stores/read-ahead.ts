// Reads files on a server. A request takes tens of milliseconds and a reader asks for kilobytes, so a thread fetches
// large pieces, several at once, before they are wanted: as a plan says, or else when reads follow one another.
import { changedWhileRead, errorCode } from '../../model/errors.js';
import { isRemote } from '../../model/urls.js';
import type { GarbageMeter } from '../storage/garbage.js';
import { callService, type Pending } from './line.js';
import type { FileReader, FileVersion } from './store.js';

export interface ByteRange {
  file: FileVersion;
  start: number;
  end: number;
}

interface Piece extends ByteRange {
  /** Its place in the plan, while it is in one. */
  turn?: number;
  /** How many pieces before it were read through without a plan. */
  streak: number;
  fetching?: Pick<Pending<Uint8Array>, 'wait'>;
}

const LEAST_PIECE = 64 << 10;
const LARGEST_PIECE = 2 << 20;
/** Fetching so much that nobody wants costs less than another request. */
const LARGEST_GAP = 32 << 10;
const MOST_PIECES_AHEAD = 32;
const MOST_BYTES_AHEAD = 16 << 20;
/** After so many pieces in a row, a reader is taken to go on for this far. */
const LONG_STREAK = 3;
const STREAK_BYTES = 256 << 20;

const keyOf = (path: string, version: FileVersion['version']): string => `${version} ${path.replace(/^s3a/i, 's3')}`;
const lengthOf = ({ start, end }: ByteRange): number => end - start;

/** By file, those that are planned or held. They may overlap. */
const piecesOf = new Map<string, Set<Piece>>();
/** Those that are fetched or on their way, the last read last. */
const held = new Set<Piece>();
let heldBytes = 0;
let plan: Piece[] = [];
let bytesAhead = MOST_BYTES_AHEAD;
/** A plan may be only there to say which bytes are worth fetching. */
let fetchesAhead = true;
let garbage: GarbageMeter | undefined;

/** A thread holds up to twice this. */
export function limitReadAhead(taskMemory: number, meter: GarbageMeter | undefined): void {
  garbage = meter;
  bytesAhead = Math.max(LARGEST_PIECE, Math.min(MOST_BYTES_AHEAD, taskMemory / 8));
}

function register(piece: Piece): Piece {
  const key = keyOf(piece.file.path, piece.file.version);
  piecesOf.set(key, (piecesOf.get(key) ?? new Set<Piece>()).add(piece));
  return piece;
}

function forgetIfUnused(piece: Piece): void {
  if (piece.fetching || piece.turn !== undefined) return;
  const key = keyOf(piece.file.path, piece.file.version);
  if (piecesOf.get(key)?.delete(piece) && piecesOf.get(key)?.size === 0) piecesOf.delete(key);
}

function release(piece: Piece): void {
  if (held.delete(piece)) heldBytes -= lengthOf(piece);
  piece.fetching = undefined;
  forgetIfUnused(piece);
}

function hold(piece: Piece): void {
  const { file, start, end } = piece;
  piece.fetching ??= callService('read', file.path, start, end, String(file.version));
  if (!held.delete(piece)) heldBytes += lengthOf(piece);
  held.add(piece);
  for (const oldest of held) {
    if (heldBytes <= 2 * bytesAhead || oldest === piece) break;
    release(oldest);
    garbage?.add(lengthOf(oldest));
  }
}

function fetchFrom(turn: number): void {
  let bytes = 0;
  for (const piece of fetchesAhead ? plan.slice(turn, turn + MOST_PIECES_AHEAD) : []) {
    bytes += lengthOf(piece);
    if (bytes > bytesAhead) break;
    if (!piece.fetching) hold(piece);
  }
}

function pieceAt({ path, version }: FileVersion, position: number): Piece | undefined {
  let planned: Piece | undefined;
  for (const piece of piecesOf.get(keyOf(path, version)) ?? []) {
    if (position < piece.start || position >= piece.end) continue;
    if (piece.fetching) return piece;
    planned ??= piece;
  }
  return planned;
}

/** Cuts ranges into pieces, joins those that are near, and orders them as they will be read. */
function intoPieces(groups: ByteRange[][]): Piece[] {
  const parts = groups.flatMap((group, index) =>
    group
      .toSorted((a, b) => a.start - b.start)
      .flatMap(({ file, ...range }) => {
        const [start, end] = [Math.max(0, range.start), Math.min(range.end, file.size)];
        const count = isRemote(file.path) ? Math.ceil(Math.max(0, end - start) / LARGEST_PIECE) : 0;
        const cut = (part: number): number => start + Math.floor(((end - start) * part) / count);
        return Array.from({ length: count }, (_, part) => ({
          ...{ file, start: cut(part), end: cut(part + 1), streak: 0 },
          time: index + part / count,
        }));
      }),
  );
  const joined: typeof parts = [];
  for (const part of parts) {
    const last = joined.at(-1);
    const isNear =
      last?.file.path === part.file.path && part.start >= last.start && part.start - last.end <= LARGEST_GAP;
    if (isNear && part.end - last.start <= LARGEST_PIECE) {
      last.end = Math.max(last.end, part.end);
      last.time = Math.min(last.time, part.time);
    } else joined.push(part);
  }
  return joined.sort((a, b) => a.time - b.time);
}

/**
 * Says what this thread will read next, in place of any earlier plan. The groups come one after another, and the ranges
 * of a group side by side, as columns do. With `mayStopSoon`, nothing is fetched before it is read.
 */
export function expectReads(groups: ByteRange[][], mayStopSoon = false): void {
  for (const piece of plan) {
    piece.turn = undefined;
    forgetIfUnused(piece);
  }
  plan = intoPieces(groups).flatMap((piece) => {
    const parts: Piece[] = [];
    for (let { start } = piece; start < piece.end; start = parts[parts.length - 1].end) {
      const known = pieceAt(piece.file, start);
      parts.push(known?.fetching ? known : register({ ...piece, start }));
    }
    return parts;
  });
  for (const [turn, piece] of plan.entries()) piece.turn = turn;
  fetchesAhead = !mayStopSoon;
  fetchFrom(0);
}

/** The first bytes of a file come with the answer to whether it is there. */
export function keepHead(path: string, version: FileVersion['version'], head: Uint8Array): void {
  const file = { path, name: path, size: head.length, version };
  if (!pieceAt(file, 0))
    hold(register({ file, start: 0, end: head.length, streak: 0, fetching: { wait: () => head } }));
}

export function dropReadAhead(): void {
  expectReads([]);
  for (const piece of held) release(piece);
}

function unplannedPiece(file: FileVersion, start: number, wanted: number): Piece {
  const streak = (pieceAt(file, start - 1)?.streak ?? -1) + 1;
  if (streak >= LONG_STREAK && fetchesAhead) {
    expectReads([[{ file, start, end: start + STREAK_BYTES }]]);
    return pieceAt(file, start) as Piece;
  }
  const length = Math.min(LARGEST_PIECE, Math.max(wanted, LEAST_PIECE * 2 ** streak));
  return register({ file, start, end: Math.min(file.size, start + length), streak });
}

function bytesOf(piece: Piece, { name }: FileVersion): Uint8Array {
  hold(piece);
  const { fetching, turn } = piece;
  if (turn !== undefined) fetchFrom(turn + 1);
  try {
    return fetching?.wait() as Uint8Array;
  } catch (error) {
    release(piece);
    throw ['ENOENT', 'CHANGED'].includes(errorCode(error) ?? '') ? changedWhileRead(name) : error;
  }
}

export function remoteReader(file: FileVersion): FileReader {
  return {
    file,
    read(into, position) {
      const length = Math.max(0, Math.min(into.length, file.size - position));
      for (let done = 0; done < length; ) {
        const start = position + done;
        const piece = pieceAt(file, start) ?? unplannedPiece(file, start, length - done);
        const part = bytesOf(piece, file).subarray(start - piece.start, position + length - piece.start);
        into.set(part, done);
        done += part.length;
      }
      return length;
    },
    [Symbol.dispose]() {},
  };
}
