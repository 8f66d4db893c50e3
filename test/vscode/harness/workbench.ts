import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser, Frame, Locator, Page } from 'playwright-core';
import { eventually } from '../../support/eventually';
import { launchBrowser } from './browser';
import { OUTPUT, ROOT } from './cache';
import { type Server, startCodeServer } from './code-server';

const VIEWPORT = { width: 1440, height: 860 };

/** A real VS Code window with the packaged extension, on a scratch copy of the fixtures. */
export class Workbench {
  /** Runs the last command again, until something has answered it. */
  private repeat?: () => Promise<void>;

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
    for (const kind of ['nrbf', 'mp3', 'strings', 'data', 'known', 'readings', 'csharp'])
      cpSync(join(ROOT, 'test/fixtures', kind), folder, {
        recursive: true,
        filter: (path) => !path.endsWith('.jsonl'),
      });
    mkdirSync(join(folder, '.vscode'));
    writeFileSync(join(folder, '.vscode/settings.json'), '{}');
    prepare(folder);
    const defaults = {
      'security.workspace.trust.startupPrompt': 'never',
      'workbench.editorAssociations': { '*.mp3': 'bytelens.editor' },
      'workbench.editor.enablePreview': false,
      'files.autoSave': 'off',
      'workbench.colorTheme': 'Dark Modern',
    };
    const server = await startCodeServer(join(scratch, 'data'), {
      workspaceTrust,
      settings: { ...defaults, ...settings },
    });
    // As on Windows.
    writeFileSync(
      join(scratch, 'data/User/keybindings.json'),
      JSON.stringify([{ key: 'alt+left', command: 'workbench.action.navigateBack' }]),
    );
    const browser = await launchBrowser();
    const context = await browser.newContext({
      viewport: VIEWPORT,
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    const workbench = new Workbench(await context.newPage(), folder, server, browser);
    await workbench.page.goto(`http://localhost:${server.port}/?folder=${encodeURIComponent(folder)}`);
    await workbench.waitForExtension();
    await (await workbench.open('float.bin')).getByRole('button', { name: 'Dismiss' }).click();
    await workbench.closeAll();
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
    await this.page.keyboard.press('F1');
    await input.fill(text, { timeout: 3000 });
  }

  /** An editor that is just opening takes the focus and so closes the list; then this starts over. */
  private async choose(text: string, label: string): Promise<void> {
    await eventually(async () => {
      await this.quickOpen(text);
      await this.listed(label).click({ timeout: 5000 });
      return true;
    }, 60);
  }

  private listed(label: string | RegExp): Locator {
    return this.page
      .locator('.quick-input-list .monaco-list-row', { has: this.page.locator('.label-name', { hasText: label }) })
      .first();
  }

  /** As the palette closes, VS Code hands the focus back to a webview, which on a busy machine closes the next list too. */
  private async reply(action: () => Promise<void>): Promise<void> {
    const { repeat } = this;
    await action().catch(async (error) => {
      if (!repeat) throw error;
      await repeat();
      await action();
    });
    this.repeat = undefined;
  }

  /** Picks from the open list. */
  pick(label: string | RegExp, { typed = false } = {}): Promise<void> {
    return this.reply(async () => {
      if (typed) await this.page.locator('.quick-input-box input').fill(String(label));
      await this.listed(label).click({ timeout: 15_000 });
    });
  }

  /** Answers the open input box or file dialog. */
  answer(title: string | RegExp, text: string): Promise<void> {
    return this.reply(async () => {
      await this.page.locator('.quick-input-title', { hasText: title }).waitFor({ timeout: 15_000 });
      const input = this.page.locator('.quick-input-box input');
      // A file dialog fills in its folder a moment after it opens.
      await eventually(async () => {
        await input.fill(text);
        await sleep(text.startsWith('/') ? 600 : 100);
        return (await input.inputValue()) === text;
      });
      await input.press('Enter');
    });
  }

  async command(title: string): Promise<void> {
    await (this.repeat = () => this.choose(`>${title}`, title))();
  }

  async reloadWindow(): Promise<void> {
    await Promise.all([this.page.waitForEvent('load'), this.command('Developer: Reload Window')]);
    this.repeat = undefined;
    await this.page.locator('.monaco-workbench .statusbar').waitFor({ timeout: 120_000 });
  }

  /** Runs `use` in a window of this size. */
  async withSize(width: number, height: number, use: () => Promise<void>): Promise<void> {
    await this.page.setViewportSize({ width, height });
    await use().finally(() => this.page.setViewportSize(VIEWPORT));
  }

  async reset(): Promise<void> {
    await this.page.keyboard.press('Escape');
    await this.page.evaluate('window.focus(), navigator.clipboard.writeText("")');
    if (await this.page.locator('.notification-toast').count())
      await this.command('Notifications: Clear All Notifications');
    await this.closeAll();
  }

  async closeAll(): Promise<void> {
    if ((await this.page.locator('.editor-group-container').count()) === 1 && (await this.tabs().count()) === 0) return;
    await this.command('View: Close All Editor Groups');
    this.repeat = undefined;
    await eventually(async () => (await this.tabs().count()) === 0);
  }

  async openFile(name: string): Promise<void> {
    await this.choose(join(this.folder, name), basename(name));
  }

  /** Opens a file as the only editor. The view that a test chooses is remembered, so the next must name its own. */
  async open(name: string, view?: string): Promise<Frame> {
    await this.closeAll();
    await this.openFile(name);
    const editor = await this.editor();
    if (view) await editor.getByRole('tab', { name: view }).click();
    return editor;
  }

  /** Writes a file and opens it as the only editor. */
  async openNew(name: string, content: Uint8Array, view?: string): Promise<Frame> {
    await this.closeAll();
    writeFileSync(join(this.folder, name), content);
    return this.open(name, view);
  }

  /** The files that the server's processes hold open. Linux only. */
  openFiles(): string[] {
    const ids = execFileSync('pgrep', ['-g', String(this.server.process.pid)], { encoding: 'utf8' })
      .trim()
      .split('\n');
    return ids.flatMap((id) => readdirSync(`/proc/${id}/fd`).map((handle) => readlinkSync(`/proc/${id}/fd/${handle}`)));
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

  /** Runs `use` with these as the workspace's settings. */
  async withSettings(settings: object, use: () => Promise<void>): Promise<void> {
    const path = join(this.folder, '.vscode/settings.json');
    writeFileSync(path, JSON.stringify(settings));
    await use().finally(() => writeFileSync(path, '{}'));
  }

  notifications(): Locator {
    return this.page.locator('.notifications-toasts');
  }

  tabs(): Locator {
    return this.page.locator('.tabs-container .tab');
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

export const grid = (editor: Frame) => editor.getByRole('grid', { name: 'Table' });
export const gridRow = (editor: Frame, number: number) => grid(editor).getByRole('row').nth(number);
export const header = (editor: Frame, name: string) => grid(editor).getByRole('columnheader', { name, exact: true });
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
