// Gathers the licence of every package that has code in dist/.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The kernels hold parts of its standard library. */
const COMPILER = 'node_modules/assemblyscript';

function noticeOf(folder) {
  const read = (file) => readFileSync(join(folder, file), 'utf8').trim();
  const textsOf = (pattern) => readdirSync(folder).flatMap((file) => (pattern.test(file) ? read(file) : []));
  const { name, version, license, author } = JSON.parse(read('package.json'));
  const terms =
    textsOf(/^(licen[cs]e|notice)/i).join('\n\n') ||
    /^#+ Licen[cs]e[\s\S]*/im.exec(textsOf(/^readme/i).join('\n'))?.[0] ||
    (author && `Copyright ${author.name ?? author}. The package names its licence, and does not quote it.`);
  if (!terms) throw new Error(`${name} has no licence to pass on.`);
  return `${'='.repeat(80)}\n${name} ${version}, ${license}\n\n${terms}\n`;
}

/** `builds` are esbuild's results, each with its metafile. */
export function writeNotices(builds, path) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  const notices = new Set([...new Set([...folders, COMPILER])].sort().map(noticeOf));
  writeFileSync(path, ['The files in this folder hold code from these packages.\n', ...notices].join('\n'));
}
