// A zip archive that is written from front to back, so that it can go to a pipe. It holds at most 4 GiB.
import { DeflateStream } from './deflate.js';
import { lengthOfParts, type Part, packed } from './pieces.js';

const VERSION = 20;
const SIZES_FOLLOW = 8;
const DEFLATED = 8;
/** The first day that zip knows, so that equal results give equal files. */
const DATE = 0x21;
/** What the two headers of a file have in common, before its sizes. */
const METHOD = packed([2, VERSION], [2, SIZES_FOLLOW], [2, DEFLATED], [2, 0], [2, DATE]);

/** Each method returns the next parts of the archive. Names are ASCII. */
export class ZipWriter {
  private readonly directory: Part[][] = [];
  private position = 0;

  /** The caller writes `stream`'s bytes next, and then calls `close`. */
  open(name: string): { parts: Part[]; stream: DeflateStream; close(): Part[] } {
    const stream = new DeflateStream();
    const nameLength = packed([2, name.length], [2, 0]);
    const parts = ['PK\x03\x04', METHOD, new Uint8Array(12), nameLength, name];
    const close = (): Part[] => {
      const last = stream.end();
      const sizes = packed([4, stream.checksum], [4, stream.compressedLength], [4, stream.length]);
      const place = packed([2, 0], [2, 0], [2, 0], [4, 0], [4, this.position]);
      this.directory.push(['PK\x01\x02', packed([2, VERSION]), METHOD, sizes, nameLength, place, name]);
      const descriptor = ['PK\x07\x08', sizes];
      this.position += lengthOfParts([...parts, ...descriptor]) + stream.compressedLength;
      return [last, ...descriptor];
    };
    return { parts, stream, close };
  }

  file(name: string, text: string): Part[] {
    const { parts, stream, close } = this.open(name);
    return [...parts, stream.addText(text), ...close()];
  }

  end(): Part[] {
    const [files, parts] = [this.directory.length, this.directory.flat()];
    const extent = packed([4, 0], [2, files], [2, files], [4, lengthOfParts(parts)], [4, this.position], [2, 0]);
    return [...parts, 'PK\x05\x06', extent];
  }
}
