// Builds dist/, installing the dependencies first where they are missing.
//   --package       also writes the .vsix
//   --sourcemap     a debug build: only what VS Code loads, not minified, with source maps
//   --watch         a debug build that is made again whenever a source file changes
//   --outdir=DIR    builds there, and leaves dist/ alone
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
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';

const GRAMMAR = 'node_modules/tree-sitter-c-sharp';
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

const { values: flags } = parseArgs({
  options: {
    package: { type: 'boolean' },
    sourcemap: { type: 'boolean' },
    watch: { type: 'boolean' },
    outdir: { type: 'string' },
  },
});
const isDebug = Boolean(flags.sourcemap || flags.watch);
const outdir = flags.outdir ?? 'dist';
if (flags.package && (isDebug || flags.outdir)) {
  console.error('--package makes a release build in dist/, and takes no other flag.');
  process.exit(2);
}

if (!Object.keys(manifest.devDependencies).every((name) => existsSync(`node_modules/${name}`))) {
  console.error('Installing the dependencies, which takes about half a minute…');
  // A global install from a git URL hands its own mode down to this one.
  execSync('npm ci --ignore-scripts --include=dev --global=false --location=project --prefix .', {
    stdio: ['ignore', 2, 2],
  });
}

undoLinkToTemporaryClone();

const { build, context } = await import('esbuild');
// One character beyond ASCII in a regular expression makes a whole bundle slower to load, so the source escapes them.
const shared = { bundle: true, minify: !isDebug, sourcemap: isDebug, metafile: true, outdir, logLevel: 'warning' };
// Tree-sitter is handed its files, so it needs neither its own address nor, in a browser, Node's modules.
const forNode = { ...shared, platform: 'node', target: 'node20', define: { 'import.meta.url': '__filename' } };

const forBrowsers = { ...shared, platform: 'browser', target: 'es2022' };

const EDITOR_BUNDLES = [
  {
    ...forBrowsers,
    entryPoints: { 'web-extension': 'src/web/extension.ts' },
    format: 'cjs',
    external: ['vscode'],
    inject: ['worker-source'],
    plugins: [webWorkerPlugin()],
  },
  {
    ...forNode,
    entryPoints: { extension: 'src/node/extension.ts', worker: 'src/node/worker.ts' },
    external: ['vscode'],
  },
  {
    ...forBrowsers,
    entryPoints: [
      { in: 'src/webview/main.tsx', out: 'webview' },
      { in: 'src/webview/type-size/main.tsx', out: 'type-size' },
      'media/webview.css',
    ],
    entryNames: '[name]',
    loader: { '.ttf': 'file' },
    assetNames: '[name]',
  },
];

const NPM_BUNDLES = [
  ...Object.entries({ esm: '.mjs', cjs: '.cjs' }).map(([format, extension]) => ({
    ...forBrowsers,
    format,
    minify: false,
    entryPoints: { library: 'src/library/index.ts' },
    outExtension: { '.js': extension },
  })),
  { ...forNode, entryPoints: { cli: 'src/cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } },
];

copyAssets();
if (flags.watch) await watch(EDITOR_BUNDLES);
else if (isDebug) await Promise.all(EDITOR_BUNDLES.map((options) => build(options)));
else await buildRelease();

if (flags.package) {
  console.log('Packaging the extension…');
  const { createVSIX } = await import('@vscode/vsce');
  await packageWith(createVSIX);
}

async function buildRelease() {
  const results = await Promise.all([...EDITOR_BUNDLES, ...NPM_BUNDLES].map((options) => build(options)));
  writeFileSync(`${outdir}/THIRD-PARTY.txt`, licencesOfBundled(results));
  const declarations = await libraryDeclarations();
  for (const extension of ['.d.mts', '.d.cts']) writeFileSync(`${outdir}/library${extension}`, declarations);
}

function copyAssets() {
  cpSync('node_modules/web-tree-sitter/web-tree-sitter.wasm', `${outdir}/tree-sitter.wasm`);
  cpSync(`${GRAMMAR}/tree-sitter-c_sharp.wasm`, `${outdir}/c-sharp.wasm`);
  for (const sample of ['nrbf/game-save.dat', 'data/orders.bin', 'mp3/song.mp3', 'readings/readings.bin'])
    cpSync(`test/fixtures/${sample}`, `${outdir}/samples/${basename(sample)}`);
}

/** Bundles the web worker, and provides its text as WORKER_SOURCE. It runs from a blob, so it can have no map file. */
function webWorkerPlugin() {
  async function load() {
    // A failed build lists no inputs, so all of src/ is watched.
    const watchFiles = readdirSync('src', { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => resolve('src', name));
    try {
      const { outputFiles, warnings } = await build({
        ...forBrowsers,
        entryPoints: ['src/web/worker.ts'],
        write: false,
        sourcemap: false,
        logLevel: 'silent',
        external: ['module', 'fs/promises'],
        define: { 'import.meta.url': '""' },
      });
      return { contents: `export const WORKER_SOURCE = ${JSON.stringify(outputFiles[0].text)};`, warnings, watchFiles };
    } catch (error) {
      if (!error.errors) throw error;
      return { errors: error.errors, watchFiles };
    }
  }
  return {
    name: 'web-worker',
    setup(plugin) {
      plugin.onResolve({ filter: /^worker-source$/ }, ({ path }) => ({ path, namespace: 'web-worker' }));
      plugin.onLoad({ filter: /./, namespace: 'web-worker' }, load);
    },
  };
}

/**
 * Prints the lines that the problem matcher of .vscode/tasks.json reads. VS Code drops a problem that a round does not
 * repeat, so each round lists those of every bundle, rebuilt or not.
 */
async function watch(bundles) {
  const problems = new Map();
  let running = 0;
  const reporter = {
    name: 'report',
    setup(plugin) {
      plugin.onStart(() => {
        if (running === 0) console.log('Build started');
        running++;
      });
      plugin.onEnd(({ errors, warnings }) => {
        problems.set(plugin, [
          ...errors.map((message) => problemLine('error', message)),
          ...warnings.map((message) => problemLine('warning', message)),
        ]);
        running--;
        if (running > 0) return;
        for (const line of new Set([...problems.values()].flat())) console.log(line);
        console.log('Build finished');
      });
    },
  };
  const contexts = await Promise.all(
    bundles.map((options) =>
      context({ ...options, logLevel: 'silent', plugins: [...(options.plugins ?? []), reporter] }),
    ),
  );
  await Promise.all(contexts.map((one) => one.watch()));
}

function problemLine(severity, { location, text }) {
  const { file, line, column } = location ?? { file: 'esbuild.mjs', line: 1, column: 0 };
  return `${file}:${line}:${column + 1}: ${severity}: ${text}`;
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
