import { execFileSync } from 'node:child_process';
import type { Frame, Locator } from 'playwright-core';
import { Workbench } from '../harness/workbench';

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

/** Starting a window takes far longer than a test, so one serves for as long as tests pass. */
export class TestWindow {
  private workbench?: Workbench;

  constructor(private readonly start: () => Promise<Workbench>) {}

  /** Each test of the suite starts with no editor, list or notification open. A failure leaves a screenshot, and a new window. */
  serveSuite(): () => Workbench {
    const prepare = async () => (this.workbench ??= await this.start()).reset();
    const discard = (title: string) =>
      this.workbench!.screenshot(`failed-${title.replace(/\W+/g, '-')}`)
        .catch(() => {})
        .then(() => this.stop());
    const stop = () => this.stop();
    beforeEach(async function () {
      this.timeout(900_000);
      await prepare().catch(() => stop().then(prepare));
    });
    afterEach(async function () {
      if (this.currentTest?.isFailed()) await discard(this.currentTest.title);
    });
    return () => this.workbench!;
  }

  async stop(): Promise<void> {
    const { workbench } = this;
    this.workbench = undefined;
    await workbench?.stop();
  }
}

const shared = new TestWindow(() => Workbench.start({ prepare: commitAll }));
after(() => shared.stop());

export const sharedWindow = () => shared.serveSuite();

/** Moves the pointer away first, so that the tooltip is not a previous one. */
export async function tooltipOf(editor: Frame, target: Locator): Promise<Locator> {
  await target.waitFor();
  await editor.locator('h1').hover();
  await editor.getByRole('tooltip').waitFor({ state: 'detached' });
  await target.hover();
  return editor.getByRole('tooltip');
}
