import { type BirpcReturn, createBirpc } from 'birpc';
import * as vscode from 'vscode';
import { messageOf } from '../bytes/errors';
import { showingErrors } from './messages';
import type { Notice, OpenFile, Viewer } from './open-file';
import { originOf } from './origins';
import { askForFile } from './pick-file';
import { pickForm } from './pick-format';
import type { Preferences } from './preferences';
import { readOnce } from './read-once';
import { exportTable } from './saving';
import { openAsText, type TextHandOver } from './text-hand-over';
import { fileNameOf } from './uris';
import {
  type Answer,
  type EarlierSize,
  type HostCalls,
  type Selection,
  VIEW_COMMANDS,
  type ViewAction,
  type ViewCalls,
  type ViewPreferences,
} from './view-protocol';

/** One editor tab: the bridge between its webview and the file's worker. */
export class EditorView implements Viewer {
  private readonly rpc: BirpcReturn<ViewCalls, HostCalls>;
  private isReady = false;
  private earlier?: vscode.Uri;
  private readonly waiting: ViewAction[] = [];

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
        if (file.failure) this.notify('failed', ...file.failure);
        this.updatePreferences();
        for (const action of this.waiting.splice(0)) this.perform(action);
        return { fileName: fileNameOf(file.uri) };
      },
      query: async (name, args): Promise<Answer> => {
        try {
          return { value: await (await file.worker()).call('query', name, args) };
        } catch (error) {
          return { error: messageOf(error) };
        }
      },
      command: (name) =>
        void (VIEW_COMMANDS.includes(name) && vscode.commands.executeCommand(`bytelens.${name}`, this)),
      copy: (text) => void vscode.env.clipboard.writeText(text),
      chooseForm: (form) =>
        form
          ? file.reload({ format: 'strings', form })
          : void pickForm().then((decodeAs) => decodeAs && file.reload(decodeAs)),
      sizeOfEarlier: (...args) => showingErrors(() => this.sizeOfEarlier(...args)),
      exportTable: (request) => void showingErrors(() => exportTable(file, request)),
      rememberView: (view) => preferences.remember('lastView', view),
      rememberInspector: (isOpen) => preferences.remember('showsInspector', isOpen),
      retry: () => file.reload(),
      openAsText: () => void showingErrors(() => openAsText(file.uri, panel)),
      foundPlainText: (hasFocus) =>
        void showingErrors(() => preferences.handsOverText(file.uri) && handOver.offer(file.uri, panel, hasFocus)),
    };
    this.rpc = createBirpc<ViewCalls, HostCalls>(calls, {
      post: (message) => void (file.views.has(this) && webview.postMessage(message)),
      on: (receive) => webview.onDidReceiveMessage(receive),
    });
    file.views.add(this);
    // A hidden webview is thrown away, and says that it is ready again when it is shown.
    panel.onDidChangeViewState(() => (this.isReady &&= panel.visible));
    panel.onDidDispose(() => file.views.delete(this));
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [dist] };
    webview.html = page(webview, dist, preferences.forView(file.uri));
  }

  notify<Name extends Notice>(name: Name, ...args: Parameters<ViewCalls[Name]>): void {
    if (this.isReady) void this.rpc.$callEvent(name, ...args);
  }

  updatePreferences(): void {
    if (this.isReady) void this.rpc.$callEvent('preferred', this.preferences.forView(this.file.uri));
  }

  perform(action: ViewAction): void {
    if (this.isReady) void this.rpc.$callEvent('perform', action);
    else this.waiting.push(action);
  }

  async selection(): Promise<Selection> {
    return this.isReady ? this.rpc.selection() : {};
  }

  private async sizeOfEarlier(runtime: string, asks: boolean): Promise<EarlierSize | undefined> {
    const uri = asks ? await askForFile('Compare sizes with', originOf(this.file.uri).file) : this.earlier;
    const report = uri && (await readOnce(uri, (worker, job) => worker.call('size', job, runtime)));
    if (!uri || !report) return undefined;
    this.earlier = uri;
    return { name: fileNameOf(uri), report };
  }
}

function page(webview: vscode.Webview, dist: vscode.Uri, preferences: ViewPreferences): string {
  const url = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  const own = webview.cspSource;
  const nonce = crypto.randomUUID();
  const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src ${own}; font-src ${own}; img-src blob:; media-src blob:; base-uri 'none'; form-action 'none'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>ByteLens</title>
<link rel="stylesheet" href="${url('webview.css')}">
</head>
<body data-preferences='${JSON.stringify(preferences)}' data-vscode-context='{"preventDefaultContextMenuItems": true}'><script nonce="${nonce}" src="${url('webview.js')}"></script></body>
</html>`;
}
