// The hot loops, in AssemblyScript. Each keeps its state in a struct that the host holds by its address. The build
// declares these functions, and copies these constants, into ../kernels.generated.ts.
export {
  emptyTable,
  listMembers,
  memberLength,
  memberStart,
  newByteTable,
  numberOf,
  numberSpans,
  tableSize,
  tableTextBytes,
} from './byte-table';
export { countCandidates, newCounter } from './candidates';
export { addCoded, codedItems, codeRows, coderBytes, emptyCoder, newCoder, startCodes } from './coder';
export { countUp, newColumn, setColumn, translate } from './column';
export { ANY_COMMENTS, NO_COMMENTS, PLAIN_COMMENTS } from './comments';
export * from './decimals';
export * from './decompress';
export {
  defineItem,
  dictionaryBytes,
  dictionarySize,
  newDictionary,
  writeCountsAndHashes,
  writeItems,
} from './dictionary';
export * from './doubles';
export * from './expand';
export { formatItemsets, newFormatter, startItemsets } from './format';
export * from './format-rules';
export * from './gather';
export * from './group';
export { addToList, cutList, emptyPool, listAddress, listLength, newIntList, newPool } from './growable';
export { hashOf } from './hash';
export { addListed, findListed } from './item-lists';
export { newItemsetTable, takeTableRows } from './itemset-table';
export { joinRow, newJoiner } from './join';
export * from './json';
export * from './keys';
export * from './lines';
export * from './measures';
export { addToEach, allocate, arenaMark, narrow, releaseArena, reserve, resetArena, widen } from './memory';
export * from './numerals';
export { newPairFilter, rehashPairs, settleTables } from './pairs';
export * from './parcels';
export * from './parquet';
export * from './partners';
export { DOUBLED, ESCAPED, UNDECIDED } from './quotes';
export * from './ranges';
export * from './recode';
export * from './recommend';
export { fullReducer, newRouter, outboxStart, renumberItems, routeRows, takeOutbox } from './route';
export * from './rule-keys';
export { newSides, rankSuggestions } from './rule-ranks';
export * from './rule-search';
export {
  NOT_LEFT,
  NOT_RIGHT,
  newRuleSearch,
  REQUIRED,
  setRuleItems,
  setRuleMeasures,
  setRuleSides,
} from './rule-state';
export { newRuleTable, RIVAL_INTS, SPLIT_INTS } from './rule-table';
export { buildRuleTrie } from './rule-trie';
export * from './saved-rules';
export {
  addItem,
  findHandles,
  newScanner,
  outputItems,
  outputRows,
  SCAN_BYTES_PER_ITEM,
  scanHandles,
  scannedBaskets,
  scannedPairs,
  scanRecords,
  setScanLayout,
  setScanOutput,
} from './scan';
export * from './scan-origins';
export * from './search';
export { newDenseSearch } from './search-dense';
export { ALL, CLOSED, MAXIMAL, newSearch } from './search-level';
export { listByItem, newSparseSearch } from './search-sparse';
export { copyInOrder, sortRows } from './sort';
export { findKeys, KEY_SLACK, newKeyLayout, packItemsets, unpackItemsets } from './sort-keys';
export * from './sparse-pairs';
export { COLUMNS_FIELD, COUNT_FIELD, newSpelling, PATTERN_END, SUPPORT_FIELD } from './spelling';
export * from './split';
export {
  BUCKET_SLOTS,
  hasEachOnce,
  LONGEST_RULE,
  newSubsetCounts,
  storeCounts,
  strikeSubsets,
  wantSubsets,
} from './subset-counts';
export * from './suspects';
export * from './tally';
export * from './tidy';
export { BY_HOST, EVERY_CELL, HASHTAGS, LIST, MAX_ITEM_BYTES, WHOLE, WORDS } from './tokens';
export { addCarries, addCells, countPairs, listPairs, pairsInRows } from './triangle';
