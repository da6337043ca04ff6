// The hot loops, in AssemblyScript. Each keeps its state in a struct that the host holds by its address. The build
// declares these functions, and copies these constants, into ../kernels.generated.ts.
export { countCandidates, newCounter } from './candidates';
export {
  defineItem,
  dictionaryBytes,
  dictionarySize,
  newDictionary,
  writeCountsAndHashes,
  writeItems,
} from './dictionary';
export { formatItemsets, newFormatter, startItemsets } from './format';
export { hashOf } from './hash';
export { addListed, findListed } from './item-lists';
export { joinRow, newJoiner } from './join';
export { allocate, arenaMark, narrow, releaseArena, reserve, resetArena, widen } from './memory';
export { countPairs, newPairFilter, rehashPairs, settleTables } from './pairs';
export { recodeRows } from './recode';
export * from './scan';
export * from './search';
export { newDenseSearch } from './search-dense';
export { ALL, CLOSED, MAXIMAL } from './search-level';
export { newSparseSearch } from './search-sparse';
export { sortRows } from './sort';
export * from './sort-keys';
export * from './sparse-pairs';
export * from './split';
export * from './tally';
