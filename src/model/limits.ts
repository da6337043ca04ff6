export const MAX_PARTITIONS = 100_000;
export const MAX_WORKERS = 256;

/** Counts are 32-bit integers in the kernels. */
export const MAX_BASKETS = 2 ** 31 - 1;
