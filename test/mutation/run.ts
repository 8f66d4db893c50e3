// npm run mutate [-- LINES [SEED] [PATTERN]]: Stryker on lines of the core that are drawn by lot.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { noise } from '../support/files';
import { cached, npmInstall, OUTPUT, ROOT } from '../vscode/harness/cache';

const CORE = /^src\/(bytes|data|decode|dotnet|size|formats|document)\/.*\.ts$/;
/** Stryker changes operators, conditions and calls. A line without any gives it nothing to do. */
const HAS_LOGIC = /^\s+(?![/*]).*( (\+|-|\*|\/|%|<=?|>=?|[=!]==|&&|\|\||\?\?|[-+]=) |\bif \(|Math\.(min|max))/;
/** The others run the built program, which holds no mutant, or look for crashes, which takes them long. */
const TESTS = [
  'test/{bytes,data,document,size,csharp,formats}/*.test.ts',
  'test/library/library.test.ts',
  'test/node/files.test.ts',
];

const [wanted = '200', seed = '1', pattern = CORE] = process.argv.slice(2);
const lines = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
  .map((name) => `src/${name.replaceAll('\\', '/')}`)
  .filter((name) => name.endsWith('.ts') && name.match(pattern))
  .sort()
  .flatMap((name) =>
    readFileSync(join(ROOT, name), 'utf8')
      .split('\n')
      .flatMap((line, i) => (HAS_LOGIC.test(line) ? `${name}:${i + 1}-${i + 1}` : [])),
  );
const lots = noise(4 * lines.length, Number(seed));
const drawn = lines
  .map((line, i) => ({ line, lot: lots.readUInt32LE(4 * i) }))
  .sort((a, b) => a.lot - b.lot)
  .slice(0, Number(wanted));

const tools = cached('stryker-9.6.1', (folder) =>
  npmInstall(folder, '@stryker-mutator/core@9.6.1 @stryker-mutator/mocha-runner@9.6.1 mocha@11 typescript@5'),
);
const settings = join(OUTPUT, 'stryker.json');
mkdirSync(OUTPUT, { recursive: true });
writeFileSync(
  settings,
  JSON.stringify({
    mutate: drawn.map(({ line }) => line),
    // Wording is not worth a test each.
    mutator: { excludedMutations: ['StringLiteral'] },
    ignoreStatic: true,
    plugins: [join(tools, 'node_modules/@stryker-mutator/mocha-runner/dist/src/index.js')],
    testRunner: 'mocha',
    mochaOptions: { spec: TESTS, ignore: ['**/properties.test.ts', '**/public-files.test.ts'] },
    concurrency: Number(process.env.JOBS ?? 2),
    testRunnerNodeArgs: [
      '--require',
      require.resolve('tsx/cjs'),
      '--no-experimental-require-module',
      '--max-old-space-size=2048',
    ],
    timeoutMS: 20_000,
    ignorePatterns: ['test/.output', 'bin', 'obj'],
    tempDirName: 'test/.output/stryker',
    reporters: ['progress-append-only', 'clear-text', 'json'],
    clearTextReporter: { reportTests: false, logTests: false, allowColor: false },
    jsonReporter: { fileName: join(OUTPUT, 'mutation.json') },
  }),
);
console.log(`Mutating ${drawn.length} of ${lines.length} lines.`);
const stryker = join(tools, 'node_modules/@stryker-mutator/core/bin/stryker.js');
process.exit(spawnSync(process.execPath, [stryker, 'run', settings], { cwd: ROOT, stdio: 'inherit' }).status ?? 1);
