import * as vscode from 'vscode';
import type { ViewPreferences } from './view-protocol';

export function loadPage(
  webview: vscode.Webview,
  dist: vscode.Uri,
  script: string,
  preferences: ViewPreferences,
): void {
  const url = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  const own = webview.cspSource;
  const nonce = crypto.randomUUID();
  const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src ${own}; font-src ${own}; img-src blob:; media-src blob:; base-uri 'none'; form-action 'none'`;
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [dist] };
  webview.html = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>ByteLens</title>
<link rel="stylesheet" href="${url('webview.css')}">
</head>
<body data-preferences='${JSON.stringify(preferences)}' data-vscode-context='{"preventDefaultContextMenuItems": true}'><script nonce="${nonce}" src="${url(script)}"></script></body>
</html>`;
}
