// npm start: opens a sample in VS Code with the extension installed, in a profile of its own.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, onPath, ROOT } from './harness/cache';
import { openOnceConnected, packagedExtension, QUIET_SETTINGS, startCodeServer } from './harness/code-server';

/** With this, the sample opens in ByteLens even before the extension has registered. */
const SETTINGS = {
  'workbench.editorAssociations': {
    '*.dat': 'bytelens.editor',
    '*.bin': 'bytelens.editor',
    '*.mp3': 'bytelens.editor',
  },
};

async function main() {
  const home = cached('playground');
  const folder = join(home, 'samples');
  const sample = join(folder, 'game-save.dat');
  for (const kind of ['nrbf', 'mp3', 'strings'])
    cpSync(join(ROOT, 'test/fixtures', kind), folder, { recursive: true, filter: (path) => !path.endsWith('.jsonl') });

  const code = onPath('code');
  if (code) {
    console.log('Installing ByteLens in a profile of its own, and starting VS Code…');
    const data = join(home, 'desktop');
    mkdirSync(join(data, 'User'), { recursive: true });
    writeFileSync(join(data, 'User/settings.json'), JSON.stringify({ ...QUIET_SETTINGS, ...SETTINGS }));
    const shell = process.platform === 'win32';
    const quoted = (text: string) => (shell ? `"${text}"` : text);
    const run = (...args: string[]) =>
      execFileSync(
        quoted(code),
        ['--user-data-dir', data, '--extensions-dir', join(data, 'extensions'), ...args].map(quoted),
        { stdio: 'inherit', shell },
      );
    run('--install-extension', packagedExtension(), '--force');
    run(folder, sample);
    return;
  }

  const password = randomBytes(12).toString('hex');
  console.log(
    'No "code" is on PATH, so VS Code will be served for your browser. The first time, that downloads 800 MB.',
  );
  const { port } = await startCodeServer(join(home, 'server'), { password, settings: SETTINGS, say: console.log });
  // The address names no file, since a window with one in its address restores no tabs when it reloads.
  const address = `http://localhost:${port}/?${new URLSearchParams({ folder })}`.replaceAll('%2F', '/');
  console.log(`\nReady. Ctrl+C stops the server.\nPassword: ${password}\nOpen ${address}`);
  await openOnceConnected(join(home, 'server'), sample);
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
