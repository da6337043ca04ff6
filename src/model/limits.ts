export const MAX_PARTITIONS = 100_000;
