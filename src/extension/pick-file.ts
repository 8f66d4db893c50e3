import * as vscode from 'vscode';

function activeUri(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  const uri = input instanceof vscode.TabInputCustom || input instanceof vscode.TabInputText ? input.uri : undefined;
  return uri?.scheme === 'untitled' ? undefined : uri;
}

export async function askForFile(title: string, near?: vscode.Uri): Promise<vscode.Uri | undefined> {
  const defaultUri = near?.scheme === 'file' ? vscode.Uri.joinPath(near, '..') : undefined;
  return (await vscode.window.showOpenDialog({ title, defaultUri, canSelectMany: false }))?.[0];
}

/** The file that a command was run on: from a menu, else the active editor's, else one that the user picks. */
export async function targetFile(argument: unknown, title: string): Promise<vscode.Uri | undefined> {
  return argument instanceof vscode.Uri ? argument : (activeUri() ?? askForFile(title));
}
