// Bundles the packages that load on demand into dist/packages, so that an install brings only the code that is used.
import { build } from 'esbuild';

const LOADER = 'package-loader';
const LOADER_SOURCE = "export const load = process.getBuiltinModule('node:module').createRequire(import.meta.url);";

const fileOf = (name) => `packages/${name.replace(/^@|\.js$/g, '').replaceAll('/', '-')}`;

/** The plugin leaves `packages` out of a bundle, and notes in `imported` which of their modules it asks for. */
export function onDemand(packages) {
  const imported = new Set();
  const filter = new RegExp(`^(${[LOADER, ...packages].join('|')})(/|$)`);
  const plugin = {
    name: 'on-demand',
    setup({ onResolve, onLoad }) {
      onResolve({ filter }, ({ path }) => ({ path, namespace: 'on-demand' }));
      // esbuild runs a CommonJS module only when it is first imported, and a thread then needs no loader of ES modules.
      onLoad({ filter: /^/, namespace: 'on-demand' }, ({ path }) => {
        if (path === LOADER) return { contents: LOADER_SOURCE };
        imported.add(path);
        return { contents: `module.exports = require('${LOADER}').load('./${fileOf(path)}.cjs');` };
      });
    },
  };
  return { plugin, imported };
}

export function buildPackages(names, options) {
  return build({
    ...options,
    entryPoints: [...names].map((name) => ({ in: name, out: fileOf(name) })),
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    // The MongoDB driver shows the names of its classes, and so they stay.
    minifyWhitespace: true,
    // A default import of CommonJS is the whole of its exports.
    footer: { js: 'module.exports = module.exports.default ?? module.exports;' },
  });
}
