// The command line's words, as the table has them parsed.
import { expect, test } from 'vitest';
import { parseFlags } from '../../src/cli/parse-flags.js';

const parsed = (line) => {
  const [command, ...args] = line.split(' ');
  return parseFlags(command, args);
};

test.each([
  ['mine --top 1 --top 1', { top: 1 }],
  ['mine --support 2% --support=0,5%', { support: '0,5%' }],
  ['mine --at-least 2,5 --one-hot', { atLeast: 2.5, oneHot: true }],
  [
    'mine --no-header --closed=true --sort false --quotes=false',
    { header: false, closed: true, sort: false, quotes: false },
  ],
  [
    'mine --missing -9,-1 --exclude - --exclude=-x --exclude -3',
    { missing: ['-9,-1', '-9', '-1'], exclude: ['-', '-x', '-3'] },
  ],
  ['mine --output - --split=--', { output: '-', split: '--' }],
  ['mine --bins 3 --bins age=4 --cuts pay=1,2', { bins: { '*': 3, age: 4 }, cuts: { pay: [1, 2] } }],
  ['mine --conf spark.a=b=c --where n>=2', { sparkConf: { 'spark.a': 'b=c' }, where: { n: { '>=': '2' } } }],
  [
    'rules --min-lift 2 --min-odds-ratio 3 --max-leverage -5%',
    { min: { lift: 2, oddsRatio: 3 }, max: { leverage: -0.05 } },
  ],
  ['evaluate --support 1%,2% --support 1% --min-count 5,6', { support: ['1%', '2%'], minCount: [5, 6] }],
  ['bench --partitions 1 --partitions 2,auto', { partitions: '2,auto' }],
])('%s', (line, options) => {
  expect(parsed(line).options).toEqual(options);
});

test('operands stay text, and a job gets the flags that are not ours', () => {
  expect(parsed('mine 007 - --closed 1e3 -- --top').operands).toEqual(['007', '-', '1e3', '--top']);
  expect(parsed('run job.mjs --k 3 -v --workers 2 --workDir x')).toMatchObject({
    operands: ['job.mjs', '--k', '3', '-v', '--workDir', 'x'],
    options: { workers: 2 },
  });
});

test.each([
  ['mine --suport 1%', 'mine has no flag --suport. Did you mean --support?'],
  ['mine --minCount=3', 'mine has no flag --minCount. Did you mean --min-count?'],
  ['mine --max-len 2', 'Did you mean --max-size?'],
  ['rules --lift 2', 'Did you mean --min-lift?'],
  ['mine --min-lift 2', 'It belongs to basketmill rules.'],
  ['mine --output --quite', 'mine has no flag --quite.'],
  ['mine --output --quiet', 'Not enough arguments following: output'],
  ['mine --constructor', 'mine has no flag --constructor.'],
  ['mine --no-support', 'mine has no flag --no-support.'],
  ['mine --exclude -x', 'write --flag=-x.'],
  ['mine -top 3', 'mine has no flag -top.'],
  ['mine --closed=yes', '--closed takes no value.'],
  ['mine --top=', '--top takes a whole number'],
  ['mine --cuts 18', '--cuts takes NAME=VALUE'],
  ['inspect --explain', 'See basketmill inspect --help.'],
  ['aliases --names x', 'aliases has no flag --names.'],
  ['evaluate --support 1%,,2%', '--support has an empty value'],
])('%s is refused', (line, message) => {
  expect(() => parsed(line)).toThrow(message);
});
