// The hot loops, in AssemblyScript. The build declares these exports for src/mining/kernel.ts.
export { countCandidates, startCounting } from './candidates';
export {
  defineItem,
  dictionaryBytes,
  dictionarySize,
  startDictionary,
  writeCountsAndHashes,
  writeItems,
} from './dictionary';
export { formatItemsets, startFormatting, startItemsets } from './format';
export { hashOf } from './hash';
export { addListed, findListed } from './item-lists';
export { joinRow, startJoining } from './join';
export { allocate, arenaMark, narrow, releaseArena, reserve, resetArena, widen } from './memory';
export { countPairs, countSparsePairs, rehashPairs, settleTables, sparsePairTable, startPairFilter } from './pairs';
export { recodeRows } from './recode';
export {
  addItem,
  endBasket,
  scanProgress,
  scanRecords,
  setScanLayout,
  setScanOutput,
  startScanning,
} from './scan';
export { continueSearch, searchItem, startSearch } from './search';
export { denseRoot } from './search-dense';
export { sparseRoot } from './search-sparse';
export { sortRows } from './sort';
export { makeSortKeys, readSortKeys, sortWithinRows } from './sort-keys';
export { splitRecords, splitStatus, startSplitting } from './split';
export { countItems, countSizes, longestRow } from './tally';
