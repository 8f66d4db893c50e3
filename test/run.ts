// npm test [-- unit host browser]. GREP=pattern picks tests by title.
import { readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { HAS_CODE_SERVER } from './vscode/harness/code-server';
import { runHostSuite } from './vscode/host/launch';

interface Tally {
  passed: number;
  failed: number;
  /** Why the suite cannot run here. */
  leftOut?: string;
}

async function runMocha(inBrowser: boolean): Promise<Tally> {
  const { default: Mocha } = await import('mocha');
  const mocha = new Mocha({ timeout: 180_000, grep: process.env.GREP, reporter: inBrowser ? 'spec' : 'dot' });
  for (const file of readdirSync(__dirname, { recursive: true, encoding: 'utf8' }).sort()) {
    if (file.endsWith('.test.ts') && !file.startsWith('.output') && file.startsWith(`vscode${sep}`) === inBrowser)
      mocha.addFile(join(__dirname, file));
  }
  return new Promise((resolve) => {
    const runner = mocha.run((failed) => resolve({ passed: runner.stats!.passes, failed }));
  });
}

const SUITES: Record<string, () => Promise<Tally>> = {
  unit: () => runMocha(false),
  host: runHostSuite,
  browser: async () =>
    HAS_CODE_SERVER
      ? runMocha(true)
      : { passed: 0, failed: 0, leftOut: 'code-server does not run on Windows. Use WSL for it' },
};

async function main() {
  const omissions: string[] = [];
  const total = { passed: 0, failed: 0 };
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES)) {
    console.log(`\n== ${name}`);
    const { passed, failed, leftOut } = await SUITES[name]();
    if (leftOut) omissions.push(`Left out the ${name} suite: ${leftOut}.`);
    total.passed += passed;
    total.failed += failed;
  }
  for (const omission of omissions) console.log(omission);
  console.log(`${total.passed} passed, ${total.failed} failed`);
  process.exit(total.failed > 0 || total.passed === 0 ? 1 : 0);
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
