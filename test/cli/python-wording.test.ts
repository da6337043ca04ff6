import { expect, test } from 'vitest';
import { inPython } from '../../src/python/wording.js';

test.each([
  ['--basket needs --items, the column that holds the item.', 'basket needs items, the column that holds the item.'],
  ['Try --support 1%, --min-count 50 or --top 100.', 'Try support="1%", min_count=50 or top=100.'],
  ['If so, add --no-header --one-hot, or --verbatim.', 'If so, add header=False, one_hot=True, or verbatim=True.'],
  ['--closed and --maximal differ.', 'closed=True and maximal=True differ.'],
  ["Add --basket 'shop id,day' --items 007.", 'Add basket=["shop id", "day"], items="007".'],
  ["Add --exclude 'it'\\''s, too' --exclude 7.", 'Add exclude=["it\'s, too", 7].'],
  ['Add --bins age=3 --bins pay=3 --weight n', 'Add bins={"age": 3, "pay": 3}, weight="n"'],
  ["If so, add --where 'kind!=All', and go on.", 'If so, add where={"kind": {"!=": "All"}}, and go on.'],
  ["Add --split ';'. Or --separator ,.", 'Add split=";". Or separator=",".'],
  ['Add --conf spark.a=true.', 'Add spark_conf={"spark.a": "true"}.'],
  ['--min-odds-ratio and --max-lift take numbers.', 'min["odds_ratio"] and max["lift"] take numbers.'],
  ['(add --at-least X for ratings)', '(add at_least=X for ratings)'],
  ['--sort-by takes one of support, oddsRatio, not "X".', 'sort_by takes one of support, odds_ratio, not "X".'],
  ['Its columns are: o, oddsRatio.', 'Its columns are: o, oddsRatio.'],
  ['"--top" is not a frequent item.', '"--top" is not a frequent item.'],
  ['"a --top 3 flag" is not a frequent item.', '"a --top 3 flag" is not a frequent item.'],
  ['Write them with --save FILE, and --frob.', 'Write them with --save FILE, and --frob.'],
  ['/tmp/call/the data, row 3: see /tmp/call/the rules.', 'The data, row 3: see the rules.'],
])('%s', (message, wanted) => {
  expect(inPython(message, '/tmp/call')).toBe(wanted);
});
