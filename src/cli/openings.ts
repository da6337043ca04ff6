// What the help of each command opens with.
import type { CommandName } from './commands.js';

export interface Opening {
  summary: string;
  usage: string;
  /** By their purpose. */
  examples: Record<string, string>;
  /** The flags that most runs need. */
  main: string[];
}

const OF_A_TABLE = ['basket', 'items'];

export const OPENINGS: Record<CommandName, Opening> = {
  mine: {
    summary: 'Find the frequent itemsets',
    usage: 'mine INPUT... --support 1% [flags]',
    examples: {
      'A basket a line': 'mine baskets.csv --support 1%',
      'An item a row, into a workbook':
        'mine orders.csv --basket order_id --items product --min-count 50 --output sets.xlsx',
      'The commonest pairs, with no threshold': 'mine baskets.csv --top 20 --min-size 2 --max-size 2',
    },
    main: ['support', 'min-count', 'top', ...OF_A_TABLE, 'output'],
  },
  rules: {
    summary: 'Find association rules',
    usage: 'rules INPUT... --support 1% --confidence 0.5 [flags]\n\nINPUT is baskets, or itemsets that mine saved.',
    examples: {
      'All rules, and a page to explore them': 'rules baskets.csv --support 1% --confidence 0.5 --report rules.html',
      'Ten that are real':
        'rules baskets.csv --support 0.1% --confidence 0.5 --significance 0.01 --sort-by lift --top 10',
      'What predicts one column': 'rules survey.csv --categorical --support 1% --confidence 0.8 --right "smokes=*"',
    },
    main: ['support', 'confidence', 'right', 'significance', 'sort-by', 'top', ...OF_A_TABLE, 'output', 'report'],
  },
  compare: {
    summary: 'Find what differs between groups, such as shops or seasons',
    usage: 'compare INPUT... (--by COLUMN | --against OTHER) --support 1% [flags]',
    examples: {
      'What each shop sells more of':
        'compare orders.csv --basket order_id --items product --by shop --support 1% --significance 0.05',
      'Which rules have changed, with a page':
        'compare q1.csv --against q2.csv --support 1% --confidence 0.5 --report changes.html',
    },
    main: ['by', 'against', 'support', 'significance', 'prune-redundant', ...OF_A_TABLE, 'output', 'report'],
  },
  sequences: {
    summary: 'Find what comes next: sequential patterns and their rules',
    usage: 'sequences INPUT... [--sequence COLUMN --time COLUMN --items COLUMN] --support 1% [flags]',
    examples: {
      'What is bought within 30 days after what':
        'sequences orders.csv --sequence user --time date --items sku --support 1% --max-gap 30d --confidence 0.2',
      'The commonest paths of three clicks, from a visit a line':
        'sequences visits.csv --max-gap 1 --min-size 3 --top 20',
    },
    main: ['sequence', 'time', 'items', 'support', 'max-gap', 'max-span', 'confidence', 'right', 'top', 'output'],
  },
  count: {
    summary: 'Count your own itemsets or rules',
    usage: 'count INPUT... (--itemsets FILE | --rules FILE) [flags]',
    examples: {
      'How often some bundles sell': 'count baskets.csv --itemsets bundles.csv',
      'Whether rules hold in later orders':
        'count march.csv --basket order_id --items product --rules rules.csv --measures p --output confirmed.csv',
    },
    main: ['itemsets', 'rules', 'measures', ...OF_A_TABLE, 'output'],
  },
  recommend: {
    summary: 'Suggest items for a basket, or for many, from any table of rules',
    usage: 'recommend RULES (ITEM... | --baskets INPUT) [flags]',
    examples: {
      'For one basket, from the file of rules --save': 'recommend rules.jsonl bread butter',
      'By a column of your own table of rules': 'recommend offers.csv bread butter --sort-by margin',
      'For every order':
        'recommend rules.jsonl --baskets orders.csv --basket order_id --items product --top 3 --output next.csv',
    },
    main: ['baskets', 'top', 'sort-by', ...OF_A_TABLE, 'output'],
  },
  evaluate: {
    summary: 'Test whether rules predict, beside popular items',
    usage: 'evaluate INPUT... (--support 1%,0.5% --confidence 0.1,0.3 | --rules FILE) [flags]',
    examples: {
      'Which thresholds predict best':
        'evaluate baskets.csv --support 1%,0.1% --confidence 0.1,0.3 --report scores.html',
      'Whether they hold a month later': 'evaluate may.csv --test june.csv --support 1% --confidence 0.1,0.3',
      'How well the rules that you kept predict': 'evaluate june.csv --rules kept.csv',
      'How well one column is predicted':
        'evaluate survey.csv --categorical --support 1% --confidence 0.5 --right "smokes=*" --top 1',
    },
    main: ['support', 'confidence', 'test', 'rules', 'top', ...OF_A_TABLE, 'report'],
  },
  baskets: {
    summary: 'Write the cleaned baskets with their keys',
    usage: 'baskets INPUT... [--containing ITEM]... [flags]',
    examples: {
      'The orders behind a rule':
        'baskets orders.csv --basket order_id --items product --containing tea --containing jam',
      'All baskets, cleaned, for another tool': 'baskets baskets.csv --lowercase --output baskets.parquet',
    },
    main: ['containing', ...OF_A_TABLE, 'output'],
  },
  inspect: {
    summary: 'Show how an input is read and what it holds',
    usage: 'inspect INPUT... [flags]',
    examples: {
      'How a file is read': 'inspect baskets.csv',
      'A table with an item a row': 'inspect orders.csv --basket order_id --items product',
    },
    main: [...OF_A_TABLE, 'categorical'],
  },
  aliases: {
    summary: 'Propose right spellings for misspelt items',
    usage: 'aliases INPUT... --min-count 100 [flags]',
    examples: {
      'Propose spellings, for --aliases': 'aliases baskets.csv --min-count 100 --output aliases.csv',
      'Up to two edits away': 'aliases baskets.csv --min-count 100 --distance 2',
    },
    main: ['min-count', 'distance', 'output'],
  },
  bench: {
    summary: 'Time mining or a job over lists of settings',
    usage:
      'bench INPUT... --support 1% --partitions 1,2,4,8 [flags]\nbasketmill bench --job JOB.mjs ARGS... --partitions 1,2,4,8 [flags]',
    examples: {
      'What the partitions do to SON':
        'bench baskets.csv --support 1% --algorithm son --keep-partitions --partitions 1,8,64 --report sweep.html',
      'A job of your own': 'bench --job job.mjs data.txt --workers 1,2',
      'Two jobs, each with two values of a flag': 'bench --job son.mjs --job pcy.mjs data.txt --vary support=1%,2%',
    },
    main: ['support', 'algorithm', 'partitions', 'workers', 'repeats', 'report'],
  },
  tune: {
    summary: 'Find the fastest mine or run command for this machine',
    usage: 'tune INPUT... --support 1% [flags]\nbasketmill tune --job JOB.mjs ARGS... [flags]',
    examples: {
      'The fastest mine command': 'tune baskets.csv --support 1%',
      'The same for a job, in half a minute': 'tune --job job.mjs data.txt --time-budget 30',
    },
    main: ['support', 'time-budget', 'job'],
  },
  generate: {
    summary: 'Write seeded synthetic baskets',
    usage: 'generate SHAPE [flags]\n\nSHAPE is skills, abstracts, casts, or an IBM Quest name such as T10I4D100K.',
    examples: {
      '100,000 shopping baskets': 'generate T10I4D100K --output baskets.txt',
      'Job postings as a CSV table': 'generate skills --baskets 50000 --layout csv --output skills.csv',
    },
    main: ['baskets', 'layout', 'output'],
  },
  run: {
    summary: 'Run a job of your own',
    usage: 'run JOB.mjs [flags] [ARGS...]\n\nArguments and flags that are not listed here go to the job.',
    examples: {
      'On threads, showing its stages': 'run job.mjs data.txt --explain',
      'On a Spark cluster': 'run job.mjs data.txt --master spark://host:7077',
    },
    main: ['workers', 'partitions', 'explain', 'master'],
  },
};
