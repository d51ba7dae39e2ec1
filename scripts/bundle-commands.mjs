// Joins the modules behind the commands that work on files into a few, in their place in dist/. Node is slow to find
// and link hundreds of modules, and this saves a fifth of the CPU time of a small file's backtest. The services and the
// library run the modules as they are. esbuild would turn constants into variables, which slows the hot loops.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

const ENTRIES = [
  'cli/commands/backtest',
  'cli/commands/describe',
  'cli/commands/fit',
  'services/trainer/two-threads/loop-worker',
];
/** main.js knows errors by their class, and package-file.js finds the package from its own place. */
const SINGLE = ['lib/base/errors/tripcast-error.js', 'schemas/package-file.js'];

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const packages = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies);
const bundler = await import('rolldown').catch((error) => {
  console.error(`The commands will start a little more slowly, as rolldown did not load: ${error.message}`);
});
// Each by itself, as code that they share would be cut into many more files.
await bundler?.build(
  ENTRIES.map((entry) => ({
    input: { [entry]: `./dist/${entry}.js` },
    platform: 'node',
    external: (id) => packages.some((name) => id === name || id.startsWith(`${name}/`)),
    plugins: [{ name: 'single-modules', resolveId: (id) => singleModule(id, entry) }],
    makeAbsoluteExternalsRelative: false,
    // What is loaded on demand lies beside its entry, so that one path leads from both to a single module.
    output: { dir: 'dist', chunkFileNames: `${entry}.[name].js` },
  })),
);

function singleModule(id, entry) {
  const path = SINGLE.find((each) => posix.basename(each) === posix.basename(id));
  return path ? { id: posix.relative(posix.dirname(entry), path), external: true } : null;
}
