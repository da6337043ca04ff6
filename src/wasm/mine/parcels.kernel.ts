// Sorts runs of items, the parcels, into one table of rows for each destination.
import { copyVectors, Ints } from '../common/memory.kernel';

/** A parcel is its destination, the place of its first item, and its length. */
export const PARCEL_INTS = 3;
const START = 1;
const LENGTH = 2;
const NONE = -1;

/** Chains each destination's parcels, in their order: `firsts` gets the first, and each the next in place of its own. */
export function chainParcels(parcels: Ints, count: i32, firsts: Ints, destinations: i32): void {
  memory.fill(firsts.address(0), u8(NONE), usize(destinations) << 2);
  for (let parcel = PARCEL_INTS * (count - 1); parcel >= 0; parcel -= PARCEL_INTS) {
    const destination = parcels[parcel];
    parcels[parcel] = firsts[destination];
    firsts[destination] = parcel;
  }
}

/** Copies the chain from `first` on, a parcel a row. Returns the number of rows. */
export function unpackParcels(parcels: Ints, first: i32, source: Ints, offsets: Ints, items: Ints): i32 {
  let rows = 0;
  let written = 0;
  offsets[0] = 0;
  for (let parcel = first; parcel !== NONE; parcel = parcels[parcel]) {
    const length = parcels[parcel + LENGTH];
    copyVectors(items.address(written), source.address(parcels[parcel + START]), usize(length) << 2);
    written += length;
    offsets[++rows] = written;
  }
  return rows;
}
