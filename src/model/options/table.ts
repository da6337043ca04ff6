// Every option, declared once. The flags, the checks, the types of both languages, Python's docstrings and
// docs/options.md follow from these rows. Where several rows of one name have a command, the first is its own.
import { MAX_BASKETS, MAX_PARTITIONS, MAX_WORKERS } from '../limits.js';
import { ANY_SIZE } from '../results/itemsets.js';
import { MEASURES } from '../results/measures.js';
import { ALGORITHM_NAMES, LINE_FORMATS, OTHER_FORMATS, RESULT_FORMATS, TABLE_FORMATS } from './choices.js';
import { type Command, choice, format, type Option, row, several, type ValueType, whole } from './rows.js';

const RESULTS: Command[] = ['mine', 'rules'];
const GROUPED: Command[] = [...RESULTS, 'compare'];
const RULES: Command[] = ['rules', 'compare', 'evaluate'];
const RECOMMENDING: Command[] = ['recommend', 'recommendOne'];
const SEQUENCES: Command[] = ['sequences'];
const BENCH: Command[] = ['bench', 'benchJob'];
const TUNE: Command[] = ['tune', 'tuneJob'];
const MINING: Command[] = [...GROUPED, 'evaluate', 'bench', 'tune'];
const NAMING: Command[] = [...MINING, 'count', 'recommend', 'baskets', 'inspect', 'prepare', 'contextBaskets'];
/** Aliases stand for the items as the input has them, so names and groups have no part in them. */
const READING: Command[] = [...NAMING, 'aliases'];
/** Sequences have an order, which one-hot tables, surveys and hierarchies lack. */
const CLEANING: Command[] = [...READING, 'sequences'];
const ROWS: Command[] = [...CLEANING, 'contextRecords'];
const QUESTIONS: Command[] = [...GROUPED, 'count', 'evaluate', 'recommend', 'baskets', 'aliases', 'sequences'];
const STAGED: Command[] = [...QUESTIONS, ...BENCH, 'generate', 'run'];
const RUNNING: Command[] = [...STAGED, ...TUNE, 'inspect', 'prepare'];

const CLI = { frontEnds: ['cli'] } as const;
const JAVASCRIPT = { frontEnds: ['library', 'writer'] } as const;
const WRITING = { frontEnds: ['cli', 'writer'] } as const;
const WRITING_AND_PYTHON = { frontEnds: ['cli', 'writer', 'python'] } as const;

const SHARE: ValueType = { kind: 'share' };
const CONFIDENCE: ValueType = { kind: 'share', least: 0 };
const CORRECTION = choice('holm', 'bonferroni', 'bh', 'none');
const COUNT = whole(1, MAX_BASKETS);
const SIZE = whole(1, ANY_SIZE);
const order = (...choices: string[]): ValueType => ({ kind: 'measure', choices });
const FILE_HELP = 'Write to this file, whole or not at all';
const FORMAT_HELP = "The output's format, unless the file's name says it; csv.gz and the like are gzipped";
const REPORT_HELP = 'Also write an HTML report to this file';

// biome-ignore format: a row is a line, and its further fields a second
export const OPTION_GROUPS: Record<string, Option[]> = {
  Evaluating: [
    row('support', several(SHARE), ['evaluate'], 'Thresholds to try, as shares of the baskets such as 1%'),
    row('minCount', several(COUNT), ['evaluate'], 'Thresholds to try, as numbers of baskets'),
    row('confidence', several(CONFIDENCE), ['evaluate'], 'Confidences to try with each'),
    row('test', 'input', ['evaluate'], 'Test on these baskets, which are read as the input is, in place of folds'),
    row('rules', 'rules', ['evaluate'], 'Test this table of rules on the input, and mine none'),
    row('top', whole(1, 1000), ['evaluate'], 'How many items to recommend for a basket', { default: 5 }),
    row('sortBy', 'text', ['evaluate'], 'The measure, or other column of {rules}, that ranks them',
      { default: 'confidence' }),
    row('folds', whole(2, 100), ['evaluate'], 'How many folds', { default: 5 }),
    row('seed', whole(0), ['evaluate'], 'The same seed gives the same folds and hidden items', { default: 1 }),
    row('maxResults', whole(1), ['evaluate'], 'Refuse a fold with more rules than this', { otherwise: '5 million' }),
  ],
  Comparing: [
    row('against', 'input', ['compare'], 'In place of {by}: other baskets, read as the input is, as the second group'),
    row('confidence', CONFIDENCE, ['compare'], 'Compare the rules with at least this confidence, and not itemsets'),
    row('significance', SHARE, ['compare'], 'Keep the differences whose corrected p is at most this, such as 0.05'),
    row('correction', CORRECTION, ['compare'], 'How {significance} corrects for many tests', { default: 'holm' }),
    row('pruneRedundant', 'toggle', ['compare'],
      'Drop an itemset if a subset has as high a ratio, and a rule if a more general one is as confident'),
    row('sortBy', order('ratio', 'value', ...MEASURES), ['compare'], 'What orders the rows, best first', { default: 'p' }),
  ],
  Sequences: [
    row('sequence', 'commaList', SEQUENCES, 'The columns that say whose sequence a row belongs to',
      { elsewhere: ['basket', 'sequenceCol'] }),
    row('time', 'commaList', SEQUENCES,
      "With {sequence}: the column of numbers or dates, and perhaps one of times of day. One time's rows are an event",
      { otherwise: 'each row is the next event' }),
    row('items', 'list', SEQUENCES, "The columns with a whole sequence, or with {sequence} an event's item"),
    row('support', SHARE, SEQUENCES, 'In at least this share of the sequences, such as 1% or 0.01'),
    row('minCount', COUNT, SEQUENCES, 'In at least this many sequences'),
    row('minGap', 'duration', SEQUENCES, 'The least time from one event of a pattern to the next'),
    row('maxGap', 'duration', SEQUENCES, 'The most time from one event to the next, such as 3, or 30d for dates'),
    row('maxSpan', 'duration', SEQUENCES, "The most time from a pattern's first event to its last",
      { elsewhere: ['maxWin', 'window'] }),
    row('maxSize', SIZE, SEQUENCES, 'With at most this many items in all events together',
      { elsewhere: ['maxLen', 'maxLength', 'maxPatternLength'] }),
    row('confidence', CONFIDENCE, SEQUENCES, 'Give rules with at least this confidence, whose right side is the last event'),
    row('sortBy', order('support', 'confidence', 'lift'), SEQUENCES, 'What orders the rules, best first',
      { default: 'support' }),
    row('join', 'table', SEQUENCES, 'Keep only the sequences whose {sequence} key is in this table'),
    row('limit', whole(1), SEQUENCES, 'Read only so many sequences'),
    row('dropEmpty', 'toggle', SEQUENCES, 'Do not count sequences without items'),
  ],
  Counting: [
    row('itemsets', 'itemsets', ['count'], 'The itemsets to count: a file of baskets, or a result of mine'),
    row('rules', 'rules', ['count'], 'The rules to count: any table with an antecedent and a consequent'),
  ],
  Recommending: [
    row('sortBy', 'text', RECOMMENDING, 'The measure, or other column of the rules, that ranks the items',
      { default: 'confidence' }),
    row('top', whole(1), RECOMMENDING, 'Only so many items for a basket'),
    row('baskets', 'list', ['recommend'], 'Recommend for every basket of this input', CLI),
  ],
  'Listing baskets': [
    row('containing', 'items', ['baskets'], 'Only the baskets with all of these items'),
  ],
  'Finding aliases': [
    row('minCount', whole(1), ['aliases'], 'The baskets that a right spelling must be in', { required: true }),
    row('distance', whole(1, 2), ['aliases'], 'The most edits between two spellings', { default: 1 }),
  ],
  Generating: [
    row('baskets', whole(1, 1e11), ['generate'], 'How many baskets', { otherwise: "the shape's own number" }),
    row('seed', whole(0), ['generate'], 'The same seed gives the same bytes', { default: 1 }),
    row('layout', choice('lines', 'csv', 'rows'), ['generate'], 'A basket a line, a basket a cell, or an item a row',
      { default: 'lines' }),
  ],
  'Lists to sweep, with commas between the values': [
    row('algorithm', 'text', ['bench'], 'Algorithms, such as son,apriori', { otherwise: 'auto' }),
    row('partitions', 'text', BENCH, 'Partition counts, such as 1,2,4,auto', { otherwise: 'auto' }),
    row('workers', 'text', BENCH, 'Worker counts, such as 1,2', { otherwise: 'auto' }),
    row('support', 'text', ['bench'], 'Thresholds as shares of the baskets, such as 1%,0.5%'),
    row('minCount', 'text', ['bench'], 'Thresholds as numbers of baskets'),
    row('share', 'text', ['bench'], 'Shares of the baskets to mine, such as 25%,50%,100%', { otherwise: '100%' }),
    row('localMiner', 'text', ['bench'], 'For son: what mines a partition, such as apriori,pcy', { otherwise: 'auto' }),
    row('buckets', 'text', ['bench'], 'For the pcy family: table sizes, such as 1000,100000,auto', { otherwise: 'auto' }),
    row('memory', 'text', BENCH, 'Memory budgets, such as 64M,1G,auto', { otherwise: 'auto' }),
    row('vary', 'list', BENCH, 'With {job}: NAME=A,B gives the job its flag NAME with A, and then with B'),
  ],
  Measuring: [
    row('repeats', whole(1, 1000), BENCH, 'Measured runs of each setting', { default: 5 }),
    row('warmups', whole(0, 1000), BENCH, 'Earlier runs of each setting that do not count', { default: 1 }),
    row('timeLimit', 'seconds', BENCH, 'Stop a run after so many seconds', { default: 600 }),
    row('timeBudget', 'seconds', TUNE, 'The seconds to spend at most', { default: 60 }),
    row('job', 'list', [...BENCH, ...TUNE],
      'Measure this job, or in bench several, in place of mining. It gets all other arguments'),
  ],
  'Which rules': [
    row('confidence', CONFIDENCE, RULES, 'The least confidence, such as 0.5 or 50%',
      { required: true, elsewhere: ['minThreshold'] }),
    row('antecedent', 'items', RULES, 'With all of these items on the left', { elsewhere: ['lhs'] }),
    row('consequent', 'items', RULES, 'With all of these items on the right', { elsewhere: ['rhs'] }),
    row('left', 'list', [...RULES, 'sequences'], 'Only items like these on the left, where * is any text'),
    row('right', 'list', [...RULES, 'sequences'], 'Only items like these on the right, such as "Survived=*"'),
    row('minAntecedent', SIZE, RULES, 'With at least this many items on the left'),
    row('maxAntecedent', SIZE, RULES, 'With at most this many items on the left'),
    row('minConsequent', SIZE, RULES, 'With at least this many items on the right'),
    row('maxConsequent', SIZE, RULES, 'With at most this many items on the right'),
    row('min', 'bounds', RULES, 'The least value of a measure'),
    row('max', 'bounds', RULES, 'The greatest value of a measure'),
    row('pruneRedundant', 'toggle', RULES, 'Drop a rule if a more general one is at least as confident'),
    row('dropMirrors', 'toggle', RULES, 'Of A => B and B => A, keep the more confident'),
    row('significance', SHARE, RULES, 'Keep the rules whose corrected p is at most this, such as 0.01'),
    row('correction', CORRECTION, RULES, 'How {significance} corrects for many tests',
      { default: 'holm' }),
    row('measures', 'measures', ['rules', 'compare', 'count'], 'Measures to give besides the usual ones, or all'),
    row('sortBy', order(...MEASURES, 'value'), RULES, 'The measure that orders the rules, best first',
      { default: 'support' }),
  ],
  'Which itemsets': [
    row('support', SHARE, MINING, 'In at least this share of the baskets, such as 1% or 0.01', { elsewhere: ['supp'] }),
    row('minCount', COUNT, MINING, 'In at least this many baskets'),
    row('top', whole(1, 10_000_000), [...MINING, 'sequences'], 'Only so many results, the first in order. It needs no threshold'),
    row('minSize', SIZE, [...MINING, 'sequences'], 'With at least this many items', { elsewhere: ['minLen', 'minLength', 'zmin'] }),
    row('maxSize', SIZE, MINING, 'With at most this many items', { elsewhere: ['maxLen', 'maxLength', 'zmax'] }),
    row('containing', 'items', [...MINING, 'sequences'], 'With all of these items'),
    row('closed', 'toggle', MINING, 'With no superset of the same count'),
    row('maximal', 'toggle', MINING, 'With no frequent superset'),
    row('maxResults', whole(1), [...MINING, 'sequences'], 'Refuse to give more results than this',
      { otherwise: '200 million if they are written, 5 million if returned' }),
  ],
  'Groups and money': [
    row('by', 'text', GROUPED, 'The column whose values are the groups, each of which is mined by itself',
      { elsewhere: ['groupBy'] }),
    row('value', 'text', GROUPED, 'With {basket}: the column to add up over the rows of an itemset, or two as COL*COL'),
    row('sortBy', order('support', 'value'), ['mine'], 'What orders the itemsets, highest first', { default: 'support' }),
  ],
  Algorithm: [
    row('algorithm', choice(...ALGORITHM_NAMES), MINING, 'How the itemsets are found', { default: 'auto' }),
    row('localMiner', choice('auto', 'apriori', 'pcy', 'fpgrowth', 'eclat'), MINING, 'For son: what mines a partition',
      { default: 'auto' }),
    row('keepPartitions', 'toggle', MINING, 'For son: mine the partitions as asked, or refuse, and never merge them'),
    row('buckets', whole(1, 2 ** 27), MINING, 'For pcy, multistage and multihash: the size of a hash table',
      { otherwise: 'from the data' }),
    row('hashTables', whole(1, 8), MINING, 'For multistage and multihash: how many tables', { default: 2 }),
    row('sample', SHARE, MINING, 'For sample and toivonen: the share of the baskets to draw',
      { otherwise: '10%, and for toivonen from the threshold' }),
    row('seed', whole(0), MINING, 'The seed of the sample', { default: 1 }),
    row('verify', 'toggle', MINING, 'For sample: make the counts exact with a full pass'),
  ],
  Output: [
    row('format', format(...RESULT_FORMATS), RESULTS, FORMAT_HELP, { default: 'table', ...WRITING }),
    row('format', format('table', ...TABLE_FORMATS), ['compare'], FORMAT_HELP, { default: 'table', ...WRITING }),
    row('format', format(...LINE_FORMATS, ...OTHER_FORMATS), ['count', 'sequences'], FORMAT_HELP,
      { default: 'table', ...WRITING }),
    row('format', format(...TABLE_FORMATS), ['baskets', 'recommend'], FORMAT_HELP, { default: 'csv', ...WRITING }),
    row('format', format('table', ...TABLE_FORMATS), ['evaluate'], FORMAT_HELP, { default: 'table', ...CLI }),
    row('format', format('table', 'csv', 'jsonl'), BENCH, FORMAT_HELP, { default: 'table' }),
    row('format', choice('table', 'csv', 'jsonl'), ['recommendOne'], "The output's format",
      { default: 'table', ...CLI }),
    row('format', choice('table', 'jsonl'), ['inspect'], "The output's format", { default: 'table', ...CLI }),
    row('output', 'output', [...GROUPED, 'count', 'baskets', 'recommend', 'sequences'], FILE_HELP, WRITING),
    row('output', 'output', ['evaluate', 'aliases', 'generate'], FILE_HELP, CLI),
    row('output', 'output', BENCH, 'Write the rows to this file, after every run'),
    row('save', 'path', RESULTS, 'Write to this file, in the form that rules and recommend read', CLI),
    row('sort', 'toggle', [...GROUPED, 'sequences'], 'Sort the rows. Without it they stream in any order, which is faster',
      { default: true, ...WRITING_AND_PYTHON }),
    row('report', 'path', GROUPED, REPORT_HELP, WRITING_AND_PYTHON),
    row('report', 'path', ['evaluate', ...BENCH], REPORT_HELP),
  ],
  'Finding the baskets in a table': [
    row('items', 'list', READING, 'The columns with a list of items, or with {basket} one item',
      { elsewhere: ['itemsCol'] }),
    row('basket', 'commaList', READING, 'The columns that say which basket a row belongs to'),
    row('split', 'text', CLEANING, 'What separates the items in a cell', { otherwise: 'a comma' }),
    row('tokenize', choice('words', 'hashtags'), CLEANING, 'Take these from the text of a cell'),
    row('oneHot', 'toggle', READING, 'Each column is an item, where its cell is true or not zero'),
    row('atLeast', 'number', READING, 'With {oneHot}: where its cell is at least this'),
    row('categorical', 'toggle', READING, 'Each cell gives the item column=value, as in a survey'),
    row('bins', { ...whole(1, 1000), kind: 'bins' }, READING, 'With {categorical}: so many bins of equal frequency'),
    row('cuts', 'cuts', READING, "With {categorical}: where a column's bins meet"),
    row('weight', 'text', READING, 'The column with the number of baskets that a row stands for'),
    row('ignore', 'commaList', ROWS, 'Columns that give no items'),
    row('join', 'table', READING, 'Keep only the baskets whose {basket} key is in this table'),
    row('joinWhere', 'conditions', CLEANING, 'Of {join}, use only the rows that meet these conditions'),
    row('names', 'table', [...NAMING, 'sequences'], 'A table that gives the items names'),
    row('nameColumn', 'text', [...NAMING, 'sequences'], 'The column of {names} with the name',
      { otherwise: 'the first that is not the item' }),
    row('hierarchy', 'table', NAMING, 'A table of items and their ever wider groups'),
    row('levels', 'commaList', NAMING, 'The columns of {hierarchy} that a basket holds', { otherwise: 'all' }),
  ],
  Cleaning: [
    row('where', 'conditions', ROWS, 'Keep the rows that meet these conditions'),
    row('dateOrder', choice('dmy', 'mdy'), ROWS, 'Whether the day or the month comes first in dates that are compared',
      { otherwise: 'as the dates show', elsewhere: ['dayfirst', 'dateFormat'] }),
    row('missing', 'cells', CLEANING, 'Cells that give no item, such as "?"'),
    row('exclude', 'items', CLEANING, 'Leave out these items'),
    row('lowercase', 'toggle', CLEANING, 'Put items in lower case'),
    row('stopwords', 'table', CLEANING, 'Leave out the words of "en", or of a file with a word a line'),
    row('aliases', 'table', CLEANING, 'A table whose rows have another spelling and the item that it stands for'),
    row('limit', whole(1), READING, 'Read only so many baskets'),
    row('dropEmpty', 'toggle', READING, 'Do not count baskets without items'),
    row('skipBadRows', 'toggle', ROWS, 'Skip broken rows, and say how many'),
  ],
  'Overriding what is detected': [
    row('separator', 'text', ROWS, 'What separates cells: a mark such as ; or ::, "tab" or "space"',
      { elsewhere: ['sep', 'delimiter'] }),
    row('header', 'toggle', ROWS, 'Whether the first row names the columns', { otherwise: 'detected' }),
    row('quotes', 'toggle', ROWS, 'Whether double quotes enclose cells', { otherwise: 'detected' }),
    row('encoding', 'text', [...ROWS, 'contextTextFile'], 'The text encoding, such as windows-1251'),
    row('verbatim', 'toggle', ROWS, 'Keep comments, totals, padding and the like as they are written'),
    row('sheet', 'text', ROWS, 'The sheet of a workbook', { elsewhere: ['sheetName'] }),
    row('collection', 'text', ROWS, 'The collection of a mongodb:// URL'),
  ],
  Running: [
    row('partitions', whole(1, MAX_PARTITIONS), [...RUNNING, 'contextTextFile'], 'Parts to cut the input into',
      { otherwise: 'from its size', elsewhere: ['numPartitions'] }),
    row('workers', whole(1, MAX_WORKERS), RUNNING, 'Worker threads',
      { otherwise: 'the usable cores', elsewhere: ['threads', 'nJobs'] }),
    row('memory', 'size', RUNNING, 'The memory budget, such as 512M', { otherwise: 'half of the machine' }),
    row('workDir', 'path', RUNNING, 'The folder for spill files, on disk or in a bucket', { otherwise: 'the temporary folder' }),
    row('taskTimeout', { kind: 'seconds', most: 2e6 }, RUNNING, 'The seconds after which a task counts as hung'),
    row('retries', whole(0, 100), RUNNING, 'Further attempts for a task whose worker is lost', { default: 3 }),
    row('master', 'text', RUNNING, 'Run on this Spark master, such as spark://host:7077'),
    row('sparkConf', 'settings', RUNNING, "Spark's settings", { flag: 'conf' }),
    row('explain', 'toggle', STAGED, 'Print the stages and what each did', CLI),
    row('quiet', 'toggle', RUNNING, 'Print no progress and no summary', CLI),
    row('signal', 'signal', [...RUNNING, 'recommendOne'], 'Aborting it ends the run, its threads and its files',
      JAVASCRIPT),
    row('onProgress', 'progress', RUNNING, 'Called when a stage starts and whenever one of its tasks ends', JAVASCRIPT),
  ],
};
