// Bundles the dashboard's browser code and styles, which the server and `backtest --html` put inside their page.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const dashboard = 'services/server/dashboard';
process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { metafile } = await build({
  entryPoints: [`${dashboard}/browser/main.ts`, `${dashboard}/browser/styles.css`].map((path) => ({
    in: path,
    out: 'bundle',
  })),
  outdir: `dist/${dashboard}`,
  bundle: true,
  minify: true,
  target: 'es2022',
  metafile: true,
});

// The chart libraries' licences ask that their notices go wherever their code goes.
const script = `dist/${dashboard}/bundle.js`;
const folders = Object.keys(metafile.outputs[script].inputs).map(
  (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0],
);
const notices = new Set(folders.filter(Boolean).map(licenceOf));
writeFileSync(script, `${readFileSync(script, 'utf8')}/*\n${[...notices].join('\n')}*/\n`);

function licenceOf(folder) {
  const name = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  // A browser turns CR LF into LF, after which the script would not match its hash in the page's policy.
  return readFileSync(join(folder, name), 'utf8').replaceAll('\r', '');
}
