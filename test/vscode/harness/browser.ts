import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { type Browser, chromium } from 'playwright-core';
import { cached, npmInstall, onPath, ROOT } from './cache';

const OFFLINE = [
  '--disable-background-networking',
  '--disable-quic',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost',
];

/** A Chromium, with the libraries and fonts that it needs, that comes inside an npm package. */
function packagedChromium() {
  const folder = cached('chromium-158.0.1', (target) => {
    npmInstall(target, '@sparticuz/chromium@158.0.1');
    const unpack = (name: string) =>
      brotliDecompressSync(readFileSync(join(target, 'node_modules/@sparticuz/chromium/bin', `${name}.br`)));
    writeFileSync(join(target, 'chromium'), unpack('chromium'), { mode: 0o755 });
    for (const archive of ['al2023.tar', 'swiftshader.tar', 'fonts.tar'])
      execFileSync('tar', ['-x', '-C', target], { input: unpack(archive) });
    writeFileSync(
      join(target, 'fonts.conf'),
      `<fontconfig><dir>/usr/share/fonts</dir><dir>${target}</dir><cachedir>${target}/font-cache</cachedir></fontconfig>`,
    );
  });
  return {
    executablePath: join(folder, 'chromium'),
    env: { ...process.env, LD_LIBRARY_PATH: join(folder, 'lib'), FONTCONFIG_FILE: join(folder, 'fonts.conf') },
  };
}

export function launchBrowser(): Promise<Browser> {
  const wanted = process.env.BYTELENS_BROWSER;
  const executablePath = wanted === 'packaged' ? undefined : (wanted ?? onPath('chromium', 'google-chrome'));
  if (executablePath) return chromium.launch({ executablePath, args: OFFLINE });
  if (process.platform === 'linux' && process.arch === 'x64')
    return chromium.launch({ ...packagedChromium(), args: OFFLINE });
  execFileSync(process.execPath, [join(ROOT, 'node_modules/playwright-core/cli.js'), 'install', 'chromium'], {
    stdio: 'inherit',
  });
  return chromium.launch({ args: OFFLINE });
}
