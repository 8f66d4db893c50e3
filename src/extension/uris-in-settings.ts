// The patterns and paths that users write in their settings.
import * as vscode from 'vscode';

/** A pattern with a slash is relative to `folder`, where there is one. Any other is a name, at any depth. */
export function matchesGlob(uri: vscode.Uri, glob: string, folder?: vscode.Uri): boolean {
  const pattern = glob.includes('/') && folder ? new vscode.RelativePattern(folder, glob) : `**/${glob}`;
  // The only way to VS Code's own matching of patterns. It looks at nothing but these.
  return vscode.languages.match({ pattern }, { uri, languageId: '' } as vscode.TextDocument) > 0;
}

/** `written` is relative to `base`, or absolute: from the root, a drive or a Windows share. */
export function resolveSettingPath(base: vscode.Uri, written: string): vscode.Uri {
  const path = written.replaceAll('\\', '/');
  if (!/^([a-z]:)?\//i.test(path)) return vscode.Uri.joinPath(base, path);
  return base.scheme === 'file' ? vscode.Uri.file(path) : base.with({ path: path.replace(/^\/*/, '/') });
}
