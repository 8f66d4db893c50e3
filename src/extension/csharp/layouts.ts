import * as vscode from 'vscode';
import { messageOf } from '../../bytes/errors';
import { type LayoutRequest, rootsIn } from '../../dotnet/csharp/layout-request';
import { namesInType } from '../../dotnet/csharp/mentions';
import type { SourceFile } from '../../dotnet/csharp/syntax';
import { logError } from '../log';
import { inert } from '../messages';
import { fileNameOf, isWithin } from '../uris';
import { matchesGlob, resolveSettingPath } from '../uris-in-settings';
import { labelOf, openDocument, type WorkspaceSource } from './workspace-source';

const CHOSEN = 'layouts';
/**
 * A file without a layout borrows that of the file it is compared with. This is stored, since comparison tabs are
 * restored.
 */
const LENT = 'lentLayouts';
const MAX_LENT = 100;
const SETTING = 'bytelens.layouts';
/** When an untitled file is saved, its editor closes and the saved file's opens, in either order, within this time. */
const SAVING_MS = 1000;

/** VS Code stores this, so later releases must go on reading it. */
export interface LayoutChoice {
  /** The URI of the C# file. */
  source: string;
  root?: string;
}

/** Which layout each file has: the one that its user chose, else the one that the setting ties to its name. */
export class Layouts implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<(file: vscode.Uri) => boolean>();
  /** Fires with a test for the files whose layout has changed. */
  readonly onDidChange = this.changed.event;
  /** By file, what its layout was last made from. */
  private readonly used = new Map<string, { choice?: LayoutChoice; sources: string[] }>();
  private readonly listeners: vscode.Disposable;

  constructor(
    readonly source: WorkspaceSource,
    private readonly storage: vscode.Memento,
  ) {
    this.listeners = vscode.Disposable.from(
      source.onDidChange((hasChanged) =>
        this.changed.fire((file) => this.used.get(keyOf(file))?.sources.some(hasChanged) ?? false),
      ),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration(SETTING)) this.noteNewChoices();
      }),
      vscode.workspace.onDidRenameFiles(({ files }) =>
        files.forEach(({ oldUri, newUri }) => this.follow(oldUri, newUri)),
      ),
      vscode.workspace.onDidCloseTextDocument(({ uri, isUntitled }) => {
        if (!isUntitled) return;
        setTimeout(() => {
          void this.followSaved(uri);
        }, SAVING_MS);
      }),
    );
  }

  choiceFor(file: vscode.Uri): LayoutChoice | undefined {
    return this.chosen[keyOf(file)] ?? choiceInSettings(file);
  }

  async choose(file: vscode.Uri, choice: LayoutChoice | undefined): Promise<void> {
    await this.storage.update(CHOSEN, { ...this.chosen, [keyOf(file)]: choice });
  }

  /** Two files are compared under one layout, where either has one. */
  async share(first: vscode.Uri, second: vscode.Uri): Promise<void> {
    const choice = this.choiceFor(first) ?? this.choiceFor(second);
    const keys = [first, second].map(keyOf);
    const others = Object.entries(this.lent).filter(([key]) => !keys.includes(key));
    const lent = choice ? keys.map((key) => [key, choice]) : [];
    await this.storage.update(LENT, Object.fromEntries([...others, ...lent].slice(-MAX_LENT)));
  }

  /** Where the layout cannot be had, the user is told, and the file opens without it. */
  async requestFor(file: vscode.Uri, isCompared = false): Promise<LayoutRequest | undefined> {
    const choice = this.choiceFor(file) ?? (isCompared ? this.lent[keyOf(file)] : undefined);
    const use = { choice: this.choiceFor(file), sources: choice ? [choice.source] : [] };
    this.used.set(keyOf(file), use);
    if (!choice) return undefined;
    const named = vscode.Uri.parse(choice.source);
    try {
      const layoutUri = await this.source.whereIs(named);
      if (layoutUri !== named) this.noteMoved(file, named, layoutUri);
      const root = choice.root ? await this.source.typeNamed(choice.root) : undefined;
      const names = root ? namesInType(root) : firstRootName(await this.source.read(layoutUri));
      const { sources, uris } = await this.source.gather(layoutUri, names);
      use.sources = uris.map(String);
      return { sources, root };
    } catch (error) {
      logError('A layout could not be read', error);
      void vscode.window.showWarningMessage(
        inert(`${fileNameOf(file)} is shown without its layout, ${labelOf(named)}: ${messageOf(error)}`),
      );
      return undefined;
    }
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private get chosen(): Record<string, LayoutChoice | undefined> {
    return this.storage.get(CHOSEN, {});
  }

  private get lent(): Record<string, LayoutChoice | undefined> {
    return this.storage.get(LENT, {});
  }

  /** Keeps each choice with its data file and its layout, when one of them or a folder around it is renamed. */
  private follow(from: vscode.Uri, to: vscode.Uri): void {
    const moved = (path: string, before: string, after: string): string =>
      isWithin(path, before) ? after + path.slice(before.length) : path;
    const entries = Object.entries(this.chosen).map(([key, choice]) => [
      moved(key, keyOf(from), keyOf(to)),
      choice && { ...choice, source: moved(choice.source, from.toString(), to.toString()) },
    ]);
    void this.storage.update(CHOSEN, Object.fromEntries(entries));
    this.noteNewChoices();
  }

  private noteMoved(file: vscode.Uri, from: vscode.Uri, to: vscode.Uri): void {
    if (this.chosen[keyOf(file)]) return this.follow(from, to);
    const message = `The setting "${SETTING}" names ${labelOf(from)}, which is gone. ${labelOf(to)} is used in its place.`;
    void vscode.window.showWarningMessage(inert(message));
  }

  private noteNewChoices(): void {
    this.changed.fire(
      (file) => JSON.stringify(this.choiceFor(file)) !== JSON.stringify(this.used.get(keyOf(file))?.choice),
    );
  }

  /**
   * After an untitled layout closes, its files use the file that it was saved as, or lose their layout if it was not
   * saved.
   */
  private async followSaved(untitled: vscode.Uri): Promise<void> {
    const withoutSpaces = (text = ''): string => text.replace(/\s+/g, '');
    const orphans = Object.entries(this.chosen).filter(([, choice]) => choice?.source === untitled.toString());
    if (openDocument(untitled) || orphans.length === 0) return;
    const saved = vscode.workspace.textDocuments.find(
      (document) => withoutSpaces(document.getText()) === withoutSpaces(this.source.lastTextOf(untitled)),
    );
    const moved = orphans.map(([key, choice]) => [key, saved && { ...choice, source: saved.uri.toString() }]);
    await this.storage.update(CHOSEN, { ...this.chosen, ...Object.fromEntries(moved) });
    this.noteNewChoices();
  }
}

/** As a list, which is empty for a file that declares no type. */
function firstRootName(source: SourceFile): string[] {
  return rootsIn(source)
    .slice(0, 1)
    .map(({ name }) => name);
}

/** A file's version in git has the same path, so keying by path gives it the same layout. */
function keyOf(file: vscode.Uri): string {
  return file.scheme === 'bytelens' ? file.toString() : file.path.replace(/^\/[a-z]:/i, (drive) => drive.toLowerCase());
}

/** Checks each type, since a user can put any JSON in a setting. */
function choiceInSettings(file: vscode.Uri): LayoutChoice | undefined {
  const folder = vscode.workspace.workspaceFolders?.findLast(({ uri }) =>
    keyOf(file).startsWith(`${keyOf(uri).replace(/\/$/, '')}/`),
  )?.uri;
  const inFolder = folder?.with({ path: file.path }) ?? file;
  const rules = vscode.workspace.getConfiguration(undefined, inFolder).get<unknown>(SETTING);
  if (!Array.isArray(rules) || file.scheme === 'bytelens') return undefined;
  for (const rule of rules as (Record<string, unknown> | null)[]) {
    const { files, layout, root } = rule ?? {};
    if (typeof files !== 'string' || typeof layout !== 'string') continue;
    if (!matchesGlob(inFolder, files, folder)) continue;
    const base = folder ?? vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.joinPath(file, '..');
    const source = resolveSettingPath(base, layout);
    return { source: source.toString(), root: typeof root === 'string' ? root : undefined };
  }
  return undefined;
}

export let layouts: Layouts;

export function useLayouts(service: Layouts): Layouts {
  layouts = service;
  return service;
}
