// What Windows does differently, as far as it can be played elsewhere, and what is safe to print on any terminal.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { openOutputFile, withOutput } from '../../src/engine/index.js';
import { isSameFile } from '../../src/engine/output/output-file.js';
import { removeTree } from '../../src/engine/storage/remove-files.js';
import { UsageError, writeItemsets } from '../../src/index.js';
import { expandPattern } from '../../src/input/sources/patterns.js';
import { SweepRecord } from '../../src/measure/save.js';
import { printable, shellWord } from '../../src/model/text.js';
import { cli, jsonLines, scratchFolder } from '../helpers.js';
import { zip } from '../input/stored-files.js';

vi.mock('node:fs', async (original) => {
  const real = await original<typeof fs>();
  const faked = ['renameSync', 'copyFileSync', 'unlinkSync', 'statSync', 'openSync', 'fsyncSync', 'closeSync'];
  return { ...real, ...Object.fromEntries(faked.map((name) => [name, vi.fn(real[name])])) };
});
const real = await vi.importActual<typeof fs>('node:fs');

const { path, write } = scratchFolder();
const { platform } = process;
const playPlatform = (value) => Object.defineProperty(process, 'platform', { value });
afterEach(() => {
  playPlatform(platform);
  vi.unstubAllEnvs();
  vi.resetAllMocks();
});

function folderOf(files) {
  const folder = path();
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), contents as string);
  }
  return folder;
}
const contentsOf = (folder) =>
  Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name), 'utf8')]));
const failWith = (code) => () => {
  throw Object.assign(new Error(code), { code });
};
const holdOpen = (held, code = 'EPERM') =>
  vi.mocked(fs.renameSync).mockImplementation((from, to) => (to === held ? failWith(code) : real.renameSync)(from, to));

describe('an output that another program has open', () => {
  const save = (file) => withOutput(undefined, file, (output) => output.write('new'));

  test.each(['EPERM', 'EBUSY', 'EACCES'])('(%s) stays, and the result is kept beside it', async (code) => {
    const folder = folderOf({ 'out.csv': 'old', 'out.new.csv': 'mine' });
    holdOpen(join(folder, 'out.csv'), code);
    await expect(save(join(folder, 'out.csv'))).rejects.toThrow(/Excel.*kept as \S+out\.new-2\.csv\./);
    expect(contentsOf(folder)).toEqual({ 'out.csv': 'old', 'out.new.csv': 'mine', 'out.new-2.csv': 'new' });
  });

  test('is replaced if it is let go soon', async () => {
    const folder = folderOf({ 'out.csv': 'old' });
    vi.mocked(fs.renameSync).mockImplementationOnce(failWith('EPERM')).mockImplementationOnce(failWith('EBUSY'));
    await save(join(folder, 'out.csv'));
    expect(contentsOf(folder)).toEqual({ 'out.csv': 'new' });
  });

  test.each([true, false])('loses nothing if no rename works (copying works: %s)', async (copies) => {
    const folder = folderOf({ 'out.csv': 'old' });
    vi.mocked(fs.renameSync).mockImplementation(failWith('EBUSY'));
    if (!copies) vi.mocked(fs.copyFileSync).mockImplementation(failWith('ENOSPC'));
    const { message } = await save(join(folder, 'out.csv')).catch((error) => error);
    expect(fs.readFileSync(/kept as (\S+)\. /.exec(message)[1], 'utf8')).toBe('new');
    expect(fs.readdirSync(folder)).toHaveLength(2);
  });

  test('may be the report', async () => {
    const folder = folderOf({ 'in.dat': 'a b\n', 'page.html': 'old' });
    holdOpen(join(folder, 'page.html'));
    const options = { minCount: 1, output: join(folder, 'out.csv'), report: join(folder, 'page.html') };
    await expect(writeItemsets(join(folder, 'in.dat'), options)).rejects.toThrow('page.new.html');
    expect(contentsOf(folder)['page.new.html']).toContain('<html');
  });

  test('does not end a sweep, and gets one file beside it', async () => {
    const folder = folderOf({ 'rows.jsonl': 'old' });
    holdOpen(join(folder, 'rows.jsonl'));
    const record = new SweepRecord({ format: 'jsonl', output: join(folder, 'rows.jsonl') }, []);
    await record.update([{ status: 'ok' }] as never);
    await expect(record.finish('', [])).rejects.toThrow('rows.new.jsonl');
    expect(fs.readdirSync(folder)).toEqual(['rows.jsonl', 'rows.new.jsonl']);
  });
});

test('a draft is flushed through a handle that can write, and closed before it is renamed', async () => {
  await openOutputFile(write('old')).commit();
  const [opens, closes, [renamed]] = [fs.openSync, fs.closeSync, fs.renameSync].map(
    (fn) => vi.mocked(fn).mock.invocationCallOrder,
  );
  expect(closes.filter((order) => order < renamed)).toHaveLength(opens.length);
  expect(vi.mocked(fs.openSync).mock.lastCall[1]).toBe(fs.constants.O_WRONLY);
  expect(fs.fsyncSync).toHaveBeenCalledWith(vi.mocked(fs.openSync).mock.results.at(-1).value);
});

test.each([
  ['differ only beyond a double', (index) => 2n ** 60n + BigInt(index)],
  ['are unknown', () => 0n],
])('files are told apart when their ids %s', (_, idOf) => {
  const files = [write('a'), write('a')];
  vi.mocked(fs.statSync).mockImplementation(((file, options) =>
    Object.assign(real.statSync(file, options), { ino: idOf(files.indexOf(file)) })) as never);
  expect(files.map((file) => isSameFile(file, files[0]))).toEqual([true, false]);
});

describe('removing', () => {
  test('takes a folder whole, but not what its links lead to', () => {
    const [folder, other] = [folderOf({ '作業/é/x': '', y: '' }), folderOf({ z: '' })];
    fs.symlinkSync(other, join(folder, 'link'), 'junction');
    vi.mocked(fs.unlinkSync).mockImplementationOnce(failWith('EBUSY'));
    removeTree(folder);
    removeTree(folder);
    expect([fs.existsSync(folder), fs.readdirSync(other)]).toEqual([false, ['z']]);
  });

  test('never uses rmSync', () => {
    const sources = (fs.readdirSync('src', { recursive: true }) as string[]).filter((name) => name.endsWith('.ts'));
    expect(sources.filter((name) => /\brmSync\(/.test(fs.readFileSync(join('src', name), 'utf8')))).toEqual([]);
  });
});

describe('a pattern', () => {
  const folder = folderOf({
    'b.csv': 'tea,jam\n',
    'a.csv': 'tea,milk\n',
    'C.CSV': 'x\n',
    '.hidden.csv': 'x\n',
    '~$a.csv': 'x\n',
    '2023/m (1).csv': 'tea\n',
    '2024/deep/m.csv': 'tea\n',
    'one.zip': zip({ 'x/in.csv': 'tea\n', 'other.csv': 'x\n' }),
    'orders.txt': 'order,item\n1,tea\n1,jam\n2,tea\n',
    'stop.list': 'jam\n',
  });
  const run = (...args) => cli(args, { cwd: folder });
  const expanded = (pattern) => expandPattern(join(folder, pattern)).map((each) => each.slice(folder.length + 1));

  test.each([
    ['*.csv', ['a.csv', 'b.csv']],
    ['?.csv', ['a.csv', 'b.csv']],
    ['.*.csv', ['.hidden.csv']],
    ['20??/* (1).csv', ['2023/m (1).csv']],
    ['*/deep/m.csv', ['2024/deep/m.csv']],
    ['**/m*.csv', ['2023/m (1).csv', '2024/deep/m.csv']],
    ['*.zip/in.csv', ['one.zip/in.csv']],
  ])('%s is expanded', (pattern, names) => expect(expanded(pattern)).toEqual(names.map((name) => join(name))));

  test('ignores case on Windows', () => {
    playPlatform('win32');
    expect(expanded('*.csv')).toEqual(['C.CSV', 'a.csv', 'b.csv']);
  });

  test.skipIf(platform === 'win32')('is a name if a file has it', () => {
    const literal = join(folderOf({ 'a?.csv': '', 'ab.csv': '' }), 'a?.csv');
    expect(expandPattern(literal)).toEqual([literal]);
  });

  test('is read wherever a path is', () => {
    const { stdout } = run('mine', '*.csv', '20*/**/*', '*.zip/in.csv', '--stopwords', '*.list', '--min-count', '2');
    expect(stdout).toMatch(/\n *5 .* tea\n$/);
    for (const input of ['ord*.txt', `${write(zip({ 'o.csv': 'order,item\n1,tea\n1,jam\n2,tea\n' }), 'o.zip')}/o.csv`])
      expect(run('inspect', input).stdout).toContain('First rows');
  });

  test.each([
    [['mine', '*.tsv'], 'no file matches this pattern'],
    [['mine', '*.csv', '--output', 'b.csv'], 'also an input'],
    [['bench', '*.csv', '--output', 'b.csv'], 'also an input'],
    [['tune', 'absent/*.csv'], 'no file matches this pattern'],
  ])('is refused in %j', (args, message) =>
    expect(run(...args, '--min-count', '1')).toMatchObject({ status: 2, stderr: expect.stringContaining(message) }),
  );

  test('does not come to match the rows that bench saves', () => {
    const cwd = folderOf({ 'a.txt': 'a b\n' });
    const flags = '--min-count 1 --repeats 2 --warmups 0 --format jsonl --output rows.txt'.split(' ');
    expect(cli(['bench', '*.txt', ...flags], { cwd }).status).toBe(0);
    expect(jsonLines(contentsOf(cwd)['rows.txt'])).toMatchObject([{ baskets: 1 }]);
  });
});

describe('a word in a hint', () => {
  test.each([
    ['C:\\data\\a.csv', 'C:\\data\\a.csv'],
    ['0.5%', '0.5%'],
    ['', '""'],
    ["it's a & b | c", `"it's a & b | c"`],
    ['a,b', '"a,b"'],
    ['@all', '"@all"'],
    ['price in $', '"price in $"'],
    ['C:\\my data\\', '"C:\\my data\\\\"'],
    ['12" & calc', '"12"" & calc"'],
    ['$(calc) $5 `n', '"`$(calc) `$5 ``n"'],
    ['”; calc', '"`”; calc"'],
    ['%PATH% %OS:a=b%', '"%PATH`% %OS`:a=b%"'],
    ['a\ncalc', '"a`ncalc"'],
  ])('%j is %s on Windows', (word, quoted) => {
    playPlatform('win32');
    vi.stubEnv('MSYSTEM', '');
    expect(shellWord(word)).toBe(quoted);
  });

  test.each([
    ['linux', ''],
    ['win32', 'MINGW64'],
  ])('is for a POSIX shell on %s %s', (name, system) => {
    playPlatform(name);
    vi.stubEnv('MSYSTEM', system);
    expect(shellWord("it's $5")).toBe("'it'\\''s $5'");
  });
});

describe('control characters', () => {
  const RAW = '\x1b[2J\r\x07\x9b\u202e\u2066';
  const SPELLED = '\\x1b[2J\\x0d\\x07\\x9b\\u202e\\u2066';

  test('are spelled out, but for the line breaks of a message', () => {
    expect(printable(`${RAW}\né\u200d`)).toBe(`${SPELLED}\\x0aé\u200d`);
    expect(new UsageError(`${RAW}\n  cure`).message).toBe(`${SPELLED}\n  cure`);
  });

  test('reach the terminal neither in an error nor in --explain', () => {
    const job = (body) => write(`export default async (context) => { ${body} };`, `${Math.random()}.mjs`);
    const text = JSON.stringify(RAW);
    for (const args of [
      ['mine', `absent${RAW}`, '--top', '1'],
      ['mine', write(zip({ [RAW]: 'a', b: 'b' })), '--top', '1'],
      ['run', job(`throw new Error(${text});`)],
      ['run', job(`await context.parallelize([${text}]).map((cell) => { throw new Error(cell); }).collect();`)],
      ['run', job(`await context.parallelize([1]).named(${text}).collect();`), '--explain'],
    ]) {
      const { stderr } = cli(args);
      expect(stderr).toContain(SPELLED);
      expect(stderr.split('\n').map(printable).join('\n')).toBe(stderr);
    }
  });
});
