import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { downloadAndUnzipVSCode } from '@vscode/test-electron';
import { buildSync } from 'esbuild';
import { launchBrowser } from '../harness/browser';
import { cached, OUTPUT, ROOT } from '../harness/cache';
import { HAS_CODE_SERVER, startTestServer } from '../harness/code-server';
import { runOnDesktop } from './desktop';

const SUITE = join(OUTPUT, 'host-suite.js');
const RESULTS = join(OUTPUT, 'host-results.json');

/** The desktop build, where there is a display for it and it can be downloaded. BYTELENS_HOST forces either host. */
async function desktop(): Promise<string | undefined> {
  const wanted = process.env.BYTELENS_HOST;
  const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  if (wanted === 'code-server' || (!hasDisplay && wanted !== 'desktop')) return undefined;
  return downloadAndUnzipVSCode({ cachePath: cached('desktop') }).catch((error) => {
    if (wanted === 'desktop') throw error;
    console.log(`The desktop build cannot be had (${error.message}).`);
    return undefined;
  });
}

async function inCodeServer(data: string): Promise<void> {
  const [server, browser] = [await startTestServer(data), await launchBrowser()];
  try {
    const page = await browser.newPage();
    const exited = new Promise((resolve, reject) => {
      page.exposeFunction('codeAutomationExit', resolve).catch(reject);
      setTimeout(() => reject(new Error('The extension-host suite did not end.')), 600_000).unref();
    });
    await page.exposeFunction('codeAutomationLog', () => {});
    const remote = (path: string) => `vscode-remote://localhost:${server.port}${path}`;
    const payload = JSON.stringify([
      ['extensionDevelopmentPath', remote(ROOT)],
      ['extensionTestsPath', remote(SUITE)],
    ]);
    await page.goto(`http://localhost:${server.port}/?${new URLSearchParams({ ew: 'true', payload })}`);
    await exited;
  } finally {
    await browser.close();
    server.stop();
  }
}

export async function runHostSuite(): Promise<{ passed: number; failed: number; leftOut?: string }> {
  const define = { RESULTS: JSON.stringify(RESULTS), __dirname: JSON.stringify(join(ROOT, 'test/vscode/harness')) };
  buildSync({
    entryPoints: [join(__dirname, 'suite.ts')],
    bundle: true,
    platform: 'node',
    external: ['vscode', 'mocha'],
    outfile: SUITE,
    define,
  });
  rmSync(RESULTS, { force: true });
  const executable = await desktop();
  if (!executable && !HAS_CODE_SERVER)
    return { passed: 0, failed: 0, leftOut: 'the desktop build could not be downloaded' };
  console.log(`Host: ${executable ? 'desktop VS Code' : 'code-server'}`);
  const data = mkdtempSync(join(tmpdir(), 'bytelens-test-'));
  try {
    if (executable) runOnDesktop([executable], { extension: ROOT, suite: SUITE, data });
    else await inCodeServer(data);
  } finally {
    rmSync(data, { recursive: true, force: true, maxRetries: 5 });
  }
  if (!existsSync(RESULTS)) throw new Error('The extension-host suite ran no test.');
  const results: { title: string; error?: string }[] = JSON.parse(readFileSync(RESULTS, 'utf8'));
  for (const { title, error } of results) console.log(error ? `  ✖ ${title}\n${error}` : `  ✔ ${title}`);
  const failed = results.filter(({ error }) => error).length;
  return { passed: results.length - failed, failed };
}
