// A file with a head and a foot. Tasks make its pieces, and the driver puts them together from a few figures of each.
import { type Dataset, type Output, type WriteOptions, writeBytes } from '../../engine/index.js';

export interface Piece {
  bytes: Uint8Array;
  /** What the foot must know of it, such as its checksum or the sizes of its columns. */
  figures: number[];
}

export type Part = Uint8Array | string;

/** The driver's side of a format. Each method gives what to write next. */
export interface Container {
  head(): Part[];
  add(piece: Piece): Part[];
  foot(): Part[];
}

export interface Writing extends Omit<WriteOptions, 'header'> {
  /** The name of the stage, unless the dataset has one. */
  stage?: string;
}

/** A piece travels as two runs of bytes, so that it is not copied into a record. */
export function* runsOfPieces(pieces: Iterable<Piece>): Generator<Uint8Array> {
  for (const { bytes, figures } of pieces) yield* [new Uint8Array(Float64Array.of(0, ...figures).buffer), bytes];
}

export function writeRuns(runs: Dataset<Uint8Array>, output: Output, how: Writing, header?: string): Promise<void> {
  const { stage, ...options } = how;
  return writeBytes(stage ? runs.named(stage, { ifUnnamed: true }) : runs, output, { ...options, header });
}

export async function writePieces(
  pieces: Dataset<Piece>,
  output: Output,
  container: Container,
  how: Writing,
): Promise<void> {
  // A run that fails in its first task writes nothing, not even the head.
  let pending = container.head();
  const write = async (parts: Part[]): Promise<void> => {
    for (const part of [...pending, ...parts]) if (part.length > 0) await output.write(part);
    pending = [];
  };
  let figures: number[] | undefined;
  const take = async (run: Part): Promise<void> => {
    const bytes = run as Uint8Array;
    if (figures) await write(container.add({ bytes, figures }));
    figures = figures ? undefined : [...new Float64Array(new Uint8Array(bytes).buffer, 8)];
  };
  await writeRuns(pieces.mapPartitions(runsOfPieces), { write: take }, { ...how, areTied: true });
  await write(container.foot());
}

export const lengthOfParts = (parts: Part[]): number => parts.reduce((sum, part) => sum + Buffer.byteLength(part), 0);

/** Little-endian whole numbers, each with its width in bytes. */
export function packed(...fields: [width: number, value: number][]): Buffer {
  const bytes = Buffer.alloc(fields.reduce((sum, [width]) => sum + width, 0));
  fields.reduce((at, [width, value]) => bytes.writeUIntLE(value, at, width), 0);
  return bytes;
}
