import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser, Frame, Locator, Page } from 'playwright-core';
import { launchBrowser } from './browser';
import { OUTPUT, ROOT } from './cache';
import { type Server, startCodeServer } from './code-server';

/** Polls until `check` gives something and does not throw. */
export async function eventually<T>(check: () => T | Promise<T>, seconds = 30): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + seconds * 1000; ; await sleep(25)) {
    try {
      const result = await check();
      if (result !== undefined && result !== null && result !== false) return result;
      if (Date.now() > deadline) throw new Error(`Still not true after ${seconds} s: ${check}`);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** A real VS Code window with the packaged extension, on a scratch copy of the fixtures. */
export class Workbench {
  private constructor(
    readonly page: Page,
    readonly folder: string,
    readonly server: Server,
    private readonly browser: Browser,
  ) {}

  static async start({
    workspaceTrust = false,
    prepare = (folder: string): unknown => folder,
    settings = {},
  } = {}): Promise<Workbench> {
    const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'bytelens-test-')));
    const folder = join(scratch, 'samples');
    for (const kind of ['nrbf', 'mp3', 'strings'])
      cpSync(join(ROOT, 'test/fixtures', kind), folder, {
        recursive: true,
        filter: (path) => !path.endsWith('.jsonl'),
      });
    prepare(folder);
    const defaults = {
      'security.workspace.trust.startupPrompt': 'never',
      'workbench.editorAssociations': { '*.mp3': 'bytelens.editor' },
      'workbench.editor.enablePreview': false,
      'workbench.colorTheme': 'Dark Modern',
    };
    const server = await startCodeServer(join(scratch, 'data'), {
      workspaceTrust,
      settings: { ...defaults, ...settings },
    });
    const browser = await launchBrowser();
    const context = await browser.newContext({
      viewport: { width: 1440, height: 860 },
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    const workbench = new Workbench(await context.newPage(), folder, server, browser);
    await workbench.page.goto(`http://localhost:${server.port}/?folder=${encodeURIComponent(folder)}`);
    await workbench.waitForExtension();
    return workbench;
  }

  async stop(): Promise<void> {
    await this.browser.close();
    this.server.stop();
    rmSync(join(this.folder, '..'), { recursive: true, force: true, maxRetries: 5 });
  }

  /** A file opened before the extension has registered lands in the text editor. */
  async waitForExtension(): Promise<void> {
    await this.page.locator('.monaco-workbench .statusbar').waitFor({ timeout: 120_000 });
    await eventually(async () => {
      await this.quickOpen('>Open with ByteLens');
      await sleep(400);
      const found = await this.page
        .locator('.quick-input-list .monaco-list-row', { hasText: 'Open with ByteLens' })
        .count();
      await this.page.keyboard.press('Escape');
      return found > 0;
    }, 120);
  }

  private async quickOpen(text: string): Promise<void> {
    const input = this.page.locator('.quick-input-box input');
    await eventually(async () => {
      await this.page.keyboard.press('F1');
      await input.waitFor({ timeout: 2000 });
      return true;
    });
    await input.fill(text);
  }

  /** Picks from the open list. */
  async pick(label: string | RegExp): Promise<void> {
    await this.page
      .locator('.quick-input-list .monaco-list-row', { has: this.page.locator('.label-name', { hasText: label }) })
      .first()
      .click();
  }

  /** Answers the open input box or file dialog. */
  async answer(title: string | RegExp, text: string): Promise<void> {
    await this.page.locator('.quick-input-title', { hasText: title }).waitFor();
    const input = this.page.locator('.quick-input-box input');
    // A file dialog fills in its folder a moment after it opens.
    await eventually(async () => {
      await input.fill(text);
      await sleep(text.startsWith('/') ? 600 : 100);
      return (await input.inputValue()) === text;
    });
    await input.press('Enter');
  }

  async command(title: string): Promise<void> {
    await this.quickOpen(`>${title}`);
    await this.pick(title);
  }

  async closeAll(): Promise<void> {
    await this.command('View: Close All Editor Groups');
    await eventually(async () => (await this.page.locator('.tabs-container .tab').count()) === 0);
  }

  async openFile(name: string): Promise<void> {
    await this.quickOpen(join(this.folder, name));
    await this.pick(name);
  }

  /** Opens a file as the only editor. */
  async open(name: string): Promise<Frame> {
    await this.closeAll();
    await this.openFile(name);
    return this.editor();
  }

  async editors(): Promise<Frame[]> {
    const shown = await Promise.all(
      this.page.frames().map((frame) =>
        frame
          .locator('.app h1, .app [role=alert]')
          .first()
          .isVisible()
          .catch(() => false),
      ),
    );
    return this.page.frames().filter((_, i) => shown[i]);
  }

  /** The visible ByteLens webview that shows `text`. */
  editor(text: string | RegExp = ''): Promise<Frame> {
    return eventually(async () => {
      for (const frame of await this.editors())
        if (await frame.locator('.app', { hasText: text }).count()) return frame;
    });
  }

  async contextMenu(target: Locator, item: string): Promise<void> {
    await target.click({ button: 'right' });
    const entry = this.page.getByRole('menuitem', { name: item });
    await entry.hover();
    await sleep(200); // A menu ignores clicks in its first moments.
    await entry.click();
  }

  clipboard(): Promise<string> {
    return this.page.evaluate('navigator.clipboard.readText()');
  }

  async setTheme(name: string): Promise<void> {
    await this.command('Preferences: Color Theme');
    await this.page.getByPlaceholder(/Select Color Theme/).fill(name);
    await this.pick(new RegExp(`^${name}$`));
    await sleep(1000);
  }

  async screenshot(name: string): Promise<void> {
    mkdirSync(OUTPUT, { recursive: true });
    await this.page.screenshot({ path: join(OUTPUT, `${name}.png`) });
  }
}

export function row(editor: Frame, name: string | RegExp): Locator {
  const hasText = typeof name === 'string' ? new RegExp(`^${name.replace(/[^\w ]/g, '\\$&')}$`) : name;
  return editor.locator('[role=treegrid] [role=row]', { has: editor.locator('.name .label', { hasText }) }).first();
}

export function byte(editor: Frame, offset: number): Locator {
  return editor.locator(`[data-offset="${offset}"]`);
}

export const selectedRow = (editor: Frame) => editor.locator('[role=treegrid] [aria-selected=true]');

export async function selectedBytes(editor: Frame): Promise<number[]> {
  return (
    await editor
      .locator('[data-offset][aria-selected=true]')
      .evaluateAll((cells) => cells.map((cell) => cell.getAttribute('data-offset')))
  ).map(Number);
}

/** Waits until the element's text matches. */
export async function shows(element: Locator, text: string | RegExp): Promise<void> {
  let seen = '';
  await eventually(async () => {
    seen = await element.innerText({ timeout: 1000 });
    return typeof text === 'string' ? seen.includes(text) : text.test(seen);
  }).catch((cause) => {
    throw new Error(`Expected ${text}, but saw: ${seen}`, { cause });
  });
}
