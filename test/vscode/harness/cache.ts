import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';

export const ROOT = resolve(__dirname, '../../..');
export const CLI = join(ROOT, 'dist/cli.js');
export const OUTPUT = join(ROOT, 'test/.output');

const CACHE = process.env.BYTELENS_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'bytelens');

/** A folder for a large tool, kept outside the project. `install` runs until it has once succeeded. */
export function cached(name: string, install?: (folder: string) => void): string {
  const folder = join(CACHE, name);
  if (existsSync(join(folder, '.installed'))) return folder;
  if (install) console.log(`Installing ${name} in ${folder}`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  install?.(folder);
  writeFileSync(join(folder, '.installed'), '');
  return folder;
}

/** Under `npm test`, the environment names the project as the place to install in. */
export function environmentForNpm(): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(config_(local_)?prefix|package_|lifecycle_)/i.test(name)),
  );
}

export function npmInstall(folder: string, args: string): void {
  execSync(`npm install --ignore-scripts --loglevel=error ${args}`, {
    cwd: folder,
    env: environmentForNpm(),
    stdio: 'inherit',
  });
}

export function onPath(...names: string[]): string | undefined {
  const endings = process.platform === 'win32' ? ['.cmd', '.exe'] : [''];
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names
    .flatMap((name) => folders.flatMap((folder) => endings.map((ending) => join(folder, name + ending))))
    .find(existsSync);
}
