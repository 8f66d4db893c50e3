import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

/** `runTests` of @vscode/test-electron goes through cmd on Windows and quotes no argument, which splits a path with spaces. */
export function runOnDesktop([program, ...first]: string[], { extension, suite, data }: Record<string, string>): void {
  const args = [
    ...first,
    ...[
      'no-sandbox',
      'disable-gpu-sandbox',
      'disable-updates',
      'disable-extensions',
      'disable-workspace-trust',
      'skip-welcome',
      'skip-release-notes',
    ].map((flag) => `--${flag}`),
    `--user-data-dir=${data}`,
    `--extensions-dir=${join(data, 'extensions')}`,
    `--extensionDevelopmentPath=${extension}`,
    `--extensionTestsPath=${suite}`,
  ];
  // A terminal inside VS Code may set this, and Electron would then start as Node.
  const { error, status, signal } = spawnSync(program, args, {
    stdio: 'inherit',
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  });
  if (status !== 0) throw error ?? new Error(`VS Code ended with ${status ?? signal}.`);
}
