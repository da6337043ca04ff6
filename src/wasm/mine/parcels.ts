// Sends rows, or their first items, to many destinations: parcels.kernel.ts.
import { sumOf } from '../../model/arrays.js';
import { batchesOf, grown, itemsBelow, type Rows } from '../../model/rows.js';
import { Kernel } from '../kernel.js';
import { PARCEL_INTS } from '../kernels.generated.js';

/** A block of this size costs little more to store than its items do. */
const ITEMS_PER_DESTINATION = 1 << 15;
/** For each item of a batch: itself, its copy and at most one parcel, here and in the kernel, with room to grow. */
const BYTES_PER_ITEM = 64;

export class Parcels {
  ints: Int32Array = new Int32Array(PARCEL_INTS * 1024);
  count = 0;
  /** The items of the batch before the block that is being addressed. */
  base = 0;

  /** The block's items from `start` up to `end` become a row there. A row may go to a destination only once. */
  send(destination: number, start: number, end: number): void {
    const at = PARCEL_INTS * this.count++;
    if (at === this.ints.length) this.ints = grown(this.ints, at + 1);
    this.ints[at] = destination;
    this.ints[at + 1] = this.base + start;
    this.ints[at + 2] = end - start;
  }
}

function* deliver(batch: Rows[], parcels: Parcels, destinations: number): Iterable<[number, Rows]> {
  using kernel = Kernel.acquire();
  const { call } = kernel;
  const [, source, rows] = kernel.putRows(batch);
  const parcelsAt = kernel.put(parcels.ints.subarray(0, PARCEL_INTS * parcels.count));
  const firsts = call.allocate(4 * destinations);
  const offsets = call.allocate(4 * (rows + 1));
  const items = call.allocate(4 * (sumOf(batch.map((block) => block.items.length)) + 8));
  const itemCount = batch.reduce((most, block) => Math.max(most, itemsBelow(block)), 0);
  call.chainParcels(parcelsAt, parcels.count, firsts, destinations);
  for (let destination = 0; destination < destinations; destination++) {
    const count = call.unpackParcels(parcelsAt, kernel.ints[(firsts >> 2) + destination], source, offsets, items);
    if (count > 0) yield [destination, kernel.takeRows([offsets, items, count], itemCount)];
  }
}

/**
 * `address` says where the rows of a block go, and they arrive in that order. Blocks are held until a batch of them
 * fills about `memory` bytes, so they must not be lent.
 */
export function* routeRows(
  blocks: Iterable<Rows>,
  destinations: number,
  memory: number,
  address: (block: Rows, parcels: Parcels) => void,
): Generator<[number, Rows]> {
  const parcels = new Parcels();
  for (const batch of batchesOf(blocks, Math.min(ITEMS_PER_DESTINATION * destinations, memory / BYTES_PER_ITEM))) {
    parcels.count = parcels.base = 0;
    for (const block of batch) {
      address(block, parcels);
      parcels.base += block.items.length;
    }
    yield* deliver(batch, parcels, destinations);
  }
}
