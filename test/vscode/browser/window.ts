import { execFileSync } from 'node:child_process';
import type { Frame, Locator } from 'playwright-core';
import { Workbench } from '../harness/workbench';

let shared: Promise<Workbench> | undefined;

function commitAll(folder: string): void {
  const git = (...args: string[]) =>
    execFileSync(
      'git',
      ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false', ...args],
      { cwd: folder },
    );
  git('init', '-q');
  git('add', '.');
  git('commit', '-qm', 'Add the samples');
}

after(async () => (await shared)?.stop());

/** One window serves every suite, since starting one takes far longer than a test. A failure leaves a screenshot. */
export function sharedWindow(): () => Workbench {
  let workbench: Workbench;
  before(async function () {
    this.timeout(900_000);
    workbench = await (shared ??= Workbench.start({ prepare: commitAll }));
  });
  afterEach(async function () {
    if (this.currentTest?.isFailed())
      await workbench.screenshot(`failed-${this.currentTest.title.replace(/\W+/g, '-')}`);
  });
  return () => workbench;
}

/** Moves the pointer away first, so that the tooltip is not a previous one. */
export async function tooltipOf(editor: Frame, target: Locator): Promise<Locator> {
  await target.waitFor();
  await editor.locator('h1').hover();
  await editor.getByRole('tooltip').waitFor({ state: 'detached' });
  await target.hover();
  return editor.getByRole('tooltip');
}
