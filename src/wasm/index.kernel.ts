// The hot loops, in AssemblyScript. Each keeps its state in a struct that the host holds by its address. The build
// declares these functions, and copies these constants, into kernels.generated.ts.

export { addToList, cutList, emptyPool, listAddress, listLength, newIntList, newPool } from './common/growable.kernel';
export { hashOf } from './common/hash.kernel';
export { newItemsetTable, takeTableRows } from './common/itemset-table.kernel';
export {
  addToEach,
  allocate,
  arenaMark,
  narrow,
  releaseArena,
  reserve,
  resetArena,
  widen,
} from './common/memory.kernel';
export { newRuleTable, RIVAL_INTS, SPLIT_INTS } from './common/rule-table.kernel';
export { copyInOrder, sortRows } from './common/sort.kernel';
export * from './groups/tagged.kernel';
export * from './groups/values.kernel';
export { addBitsets, countAmongPartners, countCandidates, newCounter } from './mine/candidates.kernel';
export * from './mine/expand.kernel';
export { joinRow, newJoiner } from './mine/join.kernel';
export { newPairFilter, rehashPairs, settleTables } from './mine/pairs.kernel';
export * from './mine/parcels.kernel';
export * from './mine/pattern-bases.kernel';
export * from './mine/recode.kernel';
export { newDenseSearch } from './mine/search/dense.kernel';
export { ALL, CLOSED, MAXIMAL, newSearch } from './mine/search/level.kernel';
export * from './mine/search/partners.kernel';
export * from './mine/search/search.kernel';
export { listByItem, newSparseSearch } from './mine/search/sparse.kernel';
export * from './mine/sparse-pairs.kernel';
export * from './mine/tally.kernel';
export { addCarries, addCells, countPairs, listPairs, pairsInRows } from './mine/triangle.kernel';
export {
  addListed,
  defineItem,
  dictionaryBytes,
  dictionarySize,
  findListed,
  newDictionary,
  writeCountsAndHashes,
  writeItems,
} from './read/baskets/dictionary.kernel';
export { markEvents, markTimes, takeTimes, wholeTimes } from './read/baskets/events.kernel';
export {
  addToGroups,
  finishGroups,
  groupedBytes,
  HAS_ROW,
  IS_JOINED,
  newGrouper,
  ROWS_AT_ONCE,
} from './read/baskets/group.kernel';
export {
  appendKeys,
  closeGaps,
  collectKeys,
  keepKeyed,
  keepKeysIn,
  NEXT_COLUMN,
  readIntegerKeys,
  readKeys,
  spellKeys,
} from './read/baskets/keys.kernel';
export {
  fullReducer,
  MOST_RUN_ITEMS,
  newRouter,
  outboxRuns,
  outboxStart,
  readRuns,
  renumberItems,
  routeRows,
  takeOutbox,
} from './read/baskets/route.kernel';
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
  setScanTags,
} from './read/baskets/scan.kernel';
export * from './read/baskets/scan-origins.kernel';
export {
  cutAtTags,
  dropRepeatedTags,
  keepGrouped,
  markRows,
  roundProducts,
  takeValues,
  VALUE_PLACES,
} from './read/baskets/tags.kernel';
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
} from './read/columns/byte-table.kernel';
export {
  addCoded,
  codedItems,
  codeRows,
  coderBytes,
  emptyCoder,
  learnCodes,
  newCoder,
  startCodes,
} from './read/columns/coder.kernel';
export { countFrom, newColumn, setColumn, translate } from './read/columns/columns.kernel';
export * from './read/columns/decimals.kernel';
export * from './read/columns/decompress.kernel';
export * from './read/columns/gather.kernel';
export * from './read/columns/numerals.kernel';
export * from './read/columns/parquet.kernel';
export * from './read/columns/timestamps.kernel';
export { ANY_COMMENTS, NO_COMMENTS, PLAIN_COMMENTS } from './read/text/comments.kernel';
export * from './read/text/json.kernel';
export { DOUBLED, ESCAPED, UNDECIDED } from './read/text/quotes.kernel';
export * from './read/text/split.kernel';
export * from './read/text/suspects.kernel';
export * from './read/text/tidy.kernel';
export { BY_HOST, EVERY_CELL, HASHTAGS, LIST, MAX_ITEM_BYTES, WHOLE, WORDS } from './read/text/tokens.kernel';
export * from './rules/measures.kernel';
export * from './rules/recommend.kernel';
export { rankSuggestions } from './rules/rule-ranks.kernel';
export * from './rules/rule-search.kernel';
export {
  NOT_LEFT,
  NOT_RIGHT,
  newRuleSearch,
  REQUIRED,
  setRuleItems,
  setRuleMeasures,
  setRuleSides,
} from './rules/rule-state.kernel';
export { buildRuleTrie } from './rules/rule-trie.kernel';
export * from './rules/saved-rules.kernel';
export {
  BUCKET_SLOTS,
  hasEachOnce,
  LONGEST_RULE,
  newSubsetCounts,
  storeCounts,
  strikeSubsets,
  wantSubsets,
} from './rules/subset-counts.kernel';
export * from './sequences/arrange.kernel';
export * from './sequences/outlook.kernel';
export {
  canGrow,
  countExtensions,
  countOfKey,
  deliverMatches,
  followKey,
  newBranches,
} from './sequences/projection.kernel';
export {
  addSequences,
  branchAt,
  branchesFound,
  countOfBranch,
  entriesVisited,
  longestSequence,
  newSequenceProjector,
  rootOf,
} from './sequences/projector.kernel';
export * from './sequences/search.kernel';
export * from './write/doubles.kernel';
export { formatItemsets, newFormatter, startItemsets } from './write/format.kernel';
export * from './write/format-rules.kernel';
export * from './write/ranges.kernel';
export * from './write/rule-keys.kernel';
export * from './write/snappy.kernel';
export { findKeys, KEY_SLACK, newKeyLayout, packItemsets, unpackItemsets } from './write/sort-keys.kernel';
export { COLUMNS_FIELD, COUNT_FIELD, newSpelling, PATTERN_END, SUPPORT_FIELD } from './write/spelling.kernel';
export * from './write/table-rows.kernel';
