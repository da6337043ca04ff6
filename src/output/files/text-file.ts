// Writes text that tasks make, gzipped or not.
import type { Dataset, Output } from '../../engine/index.js';
import { DeflateStream, deflatePieces } from './deflate.js';
import { type Container, type Piece, packed, type Writing, writePieces, writeRuns } from './pieces.js';

export interface TextFile {
  head?: string;
  /** It stands between any two chunks. */
  between?: string;
  foot?: string;
  gzip?: boolean;
}

/** With no name and no time, so that equal results give equal files. */
const GZIP_HEAD = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);

export const plainPiece = (bytes: Uint8Array): Piece => ({ bytes, figures: [] });

function plainContainer({ head = '', between = '', foot = '' }: TextFile): Container {
  let pieces = 0;
  return { head: () => [head], add: ({ bytes }) => [pieces++ > 0 ? between : '', bytes], foot: () => [foot] };
}

/** One member, since some readers stop after the first. */
function gzipContainer({ head = '', between = '', foot = '' }: TextFile): Container {
  const stream = new DeflateStream();
  let pieces = 0;
  return {
    head: () => [GZIP_HEAD, stream.addText(head)],
    add: (piece) => [stream.addText(pieces++ > 0 ? between : ''), stream.add(piece)],
    foot: () => [stream.addText(foot), stream.end(), packed([4, stream.checksum], [4, stream.length % 2 ** 32])],
  };
}

/** Each chunk is whole rows, and may be lent. */
export function writeText(chunks: Dataset<Uint8Array>, output: Output, file: TextFile, how: Writing): Promise<void> {
  const { head, between = '', foot, gzip } = file;
  if (gzip) return writePieces(chunks.mapPartitions(deflatePieces, between), output, gzipContainer(file), how);
  if (between || foot) return writePieces(chunks.map(plainPiece), output, plainContainer(file), how);
  return writeRuns(chunks, output, how, head);
}
