// The patterns and paths that users write in their settings.
import * as vscode from 'vscode';

/** A pattern with a slash is relative to `folder`, where there is one. Any other is a name, at any depth. */
export function matchesGlob(uri: vscode.Uri, glob: string, folder?: vscode.Uri): boolean {
  const pattern = glob.includes('/') && folder ? new vscode.RelativePattern(folder, glob) : `**/${glob}`;
  // VS Code exposes its glob matching only through document selectors, which read no other members than these two.
  return vscode.languages.match({ pattern }, { uri, languageId: '' } as vscode.TextDocument) > 0;
}

/** `setting` is relative to `base`, or absolute: from the root, a drive or a Windows share. */
export function resolveSettingPath(base: vscode.Uri, setting: string): vscode.Uri {
  const path = setting.replaceAll('\\', '/');
  if (!/^([a-z]:)?\//i.test(path)) return vscode.Uri.joinPath(base, path);
  return base.scheme === 'file' ? vscode.Uri.file(path) : base.with({ path: path.replace(/^\/*/, '/') });
}
