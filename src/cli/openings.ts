// What the help of each command opens with.

export interface Opening {
  examples: [purpose: string, command: string][];
  /** The flags that most runs need. */
  main: string[];
}

const OF_A_TABLE = ['basket', 'items'];

export const OPENINGS: Record<string, Opening> = {
  mine: {
    examples: [
      ['A basket a line', 'mine baskets.csv --support 1%'],
      [
        'An item a row, into a workbook',
        'mine orders.csv --basket order_id --items product --min-count 50 --output sets.xlsx',
      ],
      ['The commonest pairs, with no threshold', 'mine baskets.csv --top 20 --min-size 2 --max-size 2'],
    ],
    main: ['support', 'min-count', 'top', ...OF_A_TABLE, 'output'],
  },
  rules: {
    examples: [
      ['All rules, and a page to explore them', 'rules baskets.csv --support 1% --confidence 0.5 --report rules.html'],
      [
        'Ten that are real',
        'rules baskets.csv --support 0.1% --confidence 0.5 --significance 0.01 --sort-by lift --top 10',
      ],
      ['What predicts one column', 'rules survey.csv --categorical --support 1% --confidence 0.8 --right "smokes=*"'],
    ],
    main: ['support', 'confidence', 'right', 'significance', 'sort-by', 'top', ...OF_A_TABLE, 'output', 'report'],
  },
  recommend: {
    examples: [
      ['For one basket, from the file of rules --save', 'recommend rules.jsonl bread butter'],
      [
        'For every order',
        'recommend rules.jsonl --baskets orders.csv --basket order_id --items product --top 3 --output next.csv',
      ],
    ],
    main: ['baskets', 'top', 'sort-by', ...OF_A_TABLE, 'output'],
  },
  evaluate: {
    examples: [
      [
        'Which thresholds predict best',
        'evaluate baskets.csv --support 1%,0.1% --confidence 0.1,0.3 --report scores.html',
      ],
      [
        'How well one column is predicted',
        'evaluate survey.csv --categorical --support 1% --confidence 0.5 --right "smokes=*" --top 1',
      ],
    ],
    main: ['support', 'confidence', 'top', ...OF_A_TABLE, 'report'],
  },
  baskets: {
    examples: [
      [
        'The orders behind a rule',
        'baskets orders.csv --basket order_id --items product --containing tea --containing jam',
      ],
      ['All baskets, cleaned, for another tool', 'baskets baskets.csv --lowercase --output baskets.parquet'],
    ],
    main: ['containing', ...OF_A_TABLE, 'output'],
  },
  inspect: {
    examples: [
      ['How a file is read', 'inspect baskets.csv'],
      ['A table with an item a row', 'inspect orders.csv --basket order_id --items product'],
    ],
    main: [...OF_A_TABLE, 'categorical'],
  },
  aliases: {
    examples: [
      ['Propose spellings, for --aliases', 'aliases baskets.csv --min-count 100 --output aliases.csv'],
      ['Up to two edits away', 'aliases baskets.csv --min-count 100 --distance 2'],
    ],
    main: ['min-count', 'distance', 'output'],
  },
  bench: {
    examples: [
      [
        'What the partitions do to SON',
        'bench baskets.csv --support 1% --algorithm son --partitions 1,2,4,8 --report sweep.html',
      ],
      ['A job of your own', 'bench --job job.mjs data.txt --workers 1,2'],
    ],
    main: ['support', 'algorithm', 'partitions', 'workers', 'repeats', 'report'],
  },
  tune: {
    examples: [
      ['The fastest mine command', 'tune baskets.csv --support 1%'],
      ['The same for a job, in half a minute', 'tune --job job.mjs data.txt --time-budget 30'],
    ],
    main: ['support', 'time-budget', 'job'],
  },
  generate: {
    examples: [
      ['100,000 shopping baskets', 'generate T10I4D100K --output baskets.txt'],
      ['Job postings as a CSV table', 'generate skills --baskets 50000 --layout csv --output skills.csv'],
    ],
    main: ['baskets', 'layout', 'output'],
  },
  run: {
    examples: [
      ['On threads, showing its stages', 'run job.mjs data.txt --explain'],
      ['On a Spark cluster', 'run job.mjs data.txt --master spark://host:7077'],
    ],
    main: ['workers', 'partitions', 'explain', 'master'],
  },
};
