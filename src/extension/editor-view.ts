import { type BirpcReturn, createBirpc } from 'birpc';
import * as vscode from 'vscode';
import { messageOf } from '../bytes/errors';
import { ROOT } from '../data/steps';
import { editLayout, writeClasses } from './csharp/layout-commands';
import { layouts } from './csharp/layouts';
import { log, logError } from './log';
import { showingErrors } from './messages';
import type { Notice, OpenFile, Viewer } from './open-file';
import { isPart, originOf } from './origins';
import { askForFile } from './pick-file';
import { pickOption } from './pick-format';
import type { Preferences } from './preferences';
import { readOnce } from './read-once';
import { exportTable, saveBytes } from './saving';
import { openAsText, type TextHandOver } from './text-hand-over';
import { openWholeText } from './text-values';
import { fileNameOf } from './uris';
import {
  type Answer,
  type EarlierSize,
  type HostCalls,
  type Selection,
  VIEW_COMMANDS,
  type ViewAction,
  type ViewCalls,
} from './view-protocol';
import { loadPage } from './webview-page';

const WALKTHROUGH = 'bytelens.bytelens#start';

/** Starts an action that the webview does not wait for. */
function inBackground(action: () => Promise<void>): void {
  void showingErrors(action);
}

/** One editor tab: the bridge between its webview and the file's worker. */
export class EditorView implements Viewer {
  private readonly rpc: BirpcReturn<ViewCalls, HostCalls>;
  private isReady = false;
  /** A webview that was hidden asks again for the report that it compared with. */
  private earlier?: { key: string; size: EarlierSize };
  private readonly pendingActions: ViewAction[] = [];

  constructor(
    readonly file: OpenFile,
    readonly panel: vscode.WebviewPanel,
    dist: vscode.Uri,
    private readonly preferences: Preferences,
    handOver: TextHandOver,
  ) {
    const { webview } = panel;
    const calls: HostCalls = {
      ready: () => {
        this.isReady = true;
        if (file.failure) this.notify('failed', file.failure.message, file.failure.isPassing);
        this.updatePreferences();
        for (const action of this.pendingActions.splice(0)) this.perform(action);
        return { fileName: fileNameOf(file.uri) };
      },
      query: async (name, args): Promise<Answer> => {
        try {
          return { value: await (await file.worker()).call('query', name, args) };
        } catch (error) {
          logError(`The query "${name}" failed`, error);
          return { error: messageOf(error) };
        }
      },
      command: (name) => {
        if (VIEW_COMMANDS.includes(name)) void vscode.commands.executeCommand(`bytelens.${name}`, this);
      },
      copy: (text) => {
        void vscode.env.clipboard.writeText(text);
      },
      logError: (report) => log().error(`The editor failed: ${report}`),
      chooseForm: (form) => {
        if (form) file.decodeAs({ format: 'strings', form });
        else void this.askForForm();
      },
      chooseCodePage: (codePage) => file.decodeAs({ format: 'mp3', codePage }),
      sizeOfEarlier: (...args) => showingErrors(() => this.sizeOfEarlier(...args)),
      exportTable: (request) => inBackground(() => exportTable(file, request)),
      saveCover: (content) => inBackground(() => saveBytes(file, content, { path: `${ROOT}.cover` })),
      endWelcome: (opensWalkthrough) => {
        preferences.endWelcome();
        this.updatePreferences();
        if (opensWalkthrough) void vscode.commands.executeCommand('workbench.action.openWalkthrough', WALKTHROUGH);
      },
      rememberView: (view) => preferences.remember('lastView', view),
      rememberInspector: (isOpen) => preferences.remember('showsInspector', isOpen),
      retry: () => file.reload(),
      proposeLayout: () => inBackground(() => writeClasses(file, true)),
      editLayout: () => inBackground(() => editLayout(file)),
      openAsText: () => inBackground(() => (isPart(file.uri) ? openWholeText(file) : openAsText(file.uri, panel))),
      foundPlainText: (hasFocus) =>
        inBackground(async () => {
          if (preferences.handsOverText(file.uri)) await handOver.offer(file.uri, panel, hasFocus);
        }),
    };
    this.rpc = createBirpc<ViewCalls, HostCalls>(calls, {
      post: (message) => {
        if (file.views.has(this)) void webview.postMessage(message);
      },
      on: (receive) => webview.onDidReceiveMessage(receive),
    });
    file.views.add(this);
    // A hidden webview is thrown away, and says that it is ready again when it is shown.
    panel.onDidChangeViewState(() => {
      if (!panel.visible) this.isReady = false;
    });
    panel.onDidDispose(() => file.views.delete(this));
    loadPage(webview, dist, 'webview.js', preferences.forView(file.uri));
  }

  notify<Name extends Notice>(name: Name, ...args: Parameters<ViewCalls[Name]>): void {
    if (this.isReady) void this.rpc.$callEvent(name, ...args);
  }

  updatePreferences(): void {
    if (this.isReady) void this.rpc.$callEvent('preferred', this.preferences.forView(this.file.uri));
  }

  perform(action: ViewAction): void {
    if (this.isReady) void this.rpc.$callEvent('perform', action);
    else this.pendingActions.push(action);
  }

  async selection(): Promise<Selection> {
    return this.isReady ? this.rpc.selection() : {};
  }

  private async askForForm(): Promise<void> {
    const decodeAs = await pickOption('strings', 'form');
    if (decodeAs) this.file.decodeAs(decodeAs);
  }

  private async sizeOfEarlier(runtime: string, knownUri?: string): Promise<EarlierSize | undefined> {
    const uri = knownUri
      ? vscode.Uri.parse(knownUri)
      : await askForFile('Compare sizes with', originOf(this.file.uri).file);
    if (!uri) return undefined;
    const stat = await vscode.workspace.fs.stat(uri).then(undefined, () => undefined);
    const key = JSON.stringify([uri.toString(), runtime, stat?.mtime, stat?.size]);
    if (knownUri && this.earlier?.key === key) return this.earlier.size;
    await layouts.share(this.file.uri, uri);
    const report = await readOnce(uri, (worker, job) => worker.call('size', job, runtime));
    this.earlier = report && { key, size: { uri: uri.toString(), name: fileNameOf(uri), report } };
    return this.earlier?.size;
  }
}
