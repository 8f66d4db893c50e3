import * as vscode from 'vscode';

export function allTabs(): vscode.Tab[] {
  return vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs);
}

export function hasCustomTab(uri: string): boolean {
  return allTabs().some(({ input }) => input instanceof vscode.TabInputCustom && input.uri.toString() === uri);
}

export function closesCustomTab({ closed }: vscode.TabChangeEvent): boolean {
  return closed.some(({ input }) => input instanceof vscode.TabInputCustom);
}
