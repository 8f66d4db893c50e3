// Builds dist/, installing the dependencies first where they are missing. With --package, also writes the .vsix.
import { execSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';

const GRAMMAR = 'node_modules/tree-sitter-c-sharp';
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

if (!Object.keys(manifest.devDependencies).every((name) => existsSync(`node_modules/${name}`))) {
  console.error('Installing the dependencies, which takes about half a minute…');
  // A global install from a git URL hands its own mode down to this one.
  execSync('npm ci --ignore-scripts --include=dev --global=false --location=project --prefix .', {
    stdio: ['ignore', 2, 2],
  });
}

undoLinkToTemporaryClone();

const { build } = await import('esbuild');
// One character beyond ASCII in a regular expression makes a whole bundle slower to load, so the source escapes them.
const shared = { bundle: true, minify: true, metafile: true, outdir: 'dist', logLevel: 'warning' };
// Tree-sitter is handed its files, so it needs neither its own address nor, in a browser, Node's modules.
const forNode = { ...shared, platform: 'node', target: 'node20', define: { 'import.meta.url': '__filename' } };

const forBrowsers = { ...shared, platform: 'browser', target: 'es2022' };

async function buildForTheWeb() {
  const worker = await build({
    ...forBrowsers,
    entryPoints: ['src/web/worker.ts'],
    write: false,
    external: ['module', 'fs/promises'],
    define: { 'import.meta.url': '""' },
  });
  return build({
    ...forBrowsers,
    entryPoints: { 'web-extension': 'src/web/extension.ts' },
    format: 'cjs',
    external: ['vscode'],
    define: { WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text) },
  });
}

const results = await Promise.all([
  buildForTheWeb(),
  ...Object.entries({ esm: '.mjs', cjs: '.cjs' }).map(([format, ending]) =>
    build({
      ...forBrowsers,
      format,
      minify: false,
      entryPoints: { library: 'src/library/index.ts' },
      outExtension: { '.js': ending },
    }),
  ),
  build({
    ...forNode,
    entryPoints: { extension: 'src/node/extension.ts', worker: 'src/node/worker.ts' },
    external: ['vscode'],
  }),
  build({ ...forNode, entryPoints: { cli: 'src/cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } }),
  build({
    ...forBrowsers,
    entryPoints: [
      { in: 'src/webview/main.tsx', out: 'webview' },
      { in: 'src/webview/type-size/main.tsx', out: 'type-size' },
      'media/webview.css',
    ],
    entryNames: '[name]',
    loader: { '.ttf': 'file' },
    assetNames: '[name]',
  }),
]);

writeFileSync('dist/THIRD-PARTY.txt', licencesOfBundled(results));
const declarations = await libraryDeclarations();
for (const ending of ['.d.mts', '.d.cts']) writeFileSync(`dist/library${ending}`, declarations);

cpSync('node_modules/web-tree-sitter/web-tree-sitter.wasm', 'dist/tree-sitter.wasm');
cpSync(`${GRAMMAR}/tree-sitter-c_sharp.wasm`, 'dist/c-sharp.wasm');
for (const sample of ['nrbf/game-save.dat', 'data/orders.bin', 'mp3/song.mp3', 'readings/readings.bin'])
  cpSync(`test/fixtures/${sample}`, `dist/samples/${basename(sample)}`);

if (process.argv.includes('--package')) {
  console.log('Packaging the extension…');
  const { createVSIX } = await import('@vscode/vsce');
  await packageWith(createVSIX);
}

/**
 * While it prepares a global install from a git URL, npm links the package's place to its temporary clone.
 * It would then unpack into that clone, and delete it.
 */
function undoLinkToTemporaryClone() {
  const {
    npm_config_global: isGlobal,
    npm_config_global_prefix: prefix,
    _PACOTE_NO_PREPARE_: isInnerInstall,
  } = process.env;
  if (!isGlobal || !prefix || isInnerInstall || !/git-clone\w+$/.test(process.cwd())) return;
  const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', manifest.name);
  if (!existsSync(place) || realpathSync(place) !== realpathSync('.')) return;
  unlinkSync(place);
  mkdirSync(place);
}

/** The three files that the library's public names come from, as one that imports nothing. */
async function libraryDeclarations() {
  const { default: ts } = await import('typescript');
  return ['types', 'parse-error', 'index']
    .map((name) => ts.transpileDeclaration(readFileSync(`src/library/${name}.ts`, 'utf8'), {}).outputText)
    .join('')
    .replace(/^(import|export) .* from '.*';\r?\n/gm, '');
}

function licencesOfBundled(builds) {
  const inputs = [GRAMMAR, ...builds.flatMap(({ metafile }) => Object.keys(metafile.inputs))];
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^licen[sc]e/i.test(name))
      .map((name) => `${folder.replace(/^.*node_modules\//, '')}\n\n${readFileSync(`${folder}/${name}`, 'utf8')}`),
  );
  return notices.join(`\n${'-'.repeat(80)}\n`);
}

async function packageWith(createVSIX) {
  await createVSIX({
    dependencies: false,
    allowMissingRepository: true,
    readmePath: 'docs/extension-page.md',
    packagePath: `${manifest.name}-${manifest.version}.vsix`,
  });
}
