import * as vscode from 'vscode';
import { isSamePath } from './uris';

/** A program writes its file in many steps; this waits for the last. */
const SETTLE_MS = 300;
/** A recorder or a logger never stops writing, so the wait has a limit. */
const MAX_WAIT_MS = 3000;

/** Calls back once the file has been changed, created or deleted. */
export function watchFile(file: vscode.Uri, onChange: () => void): vscode.Disposable {
  // A name may hold glob characters, so the folder is watched and the name compared.
  const watcher = vscode.workspace.createFileSystemWatcher(
    new vscode.RelativePattern(vscode.Uri.joinPath(file, '..'), '*'),
  );
  let settling: ReturnType<typeof setTimeout> | undefined;
  let dueAt: number | undefined;
  const onSettled = (): void => {
    dueAt = undefined;
    onChange();
  };
  const onEvent = (changed: vscode.Uri): void => {
    if (!isSamePath(file, changed)) return;
    clearTimeout(settling);
    dueAt ??= Date.now() + MAX_WAIT_MS;
    settling = setTimeout(onSettled, Math.min(SETTLE_MS, dueAt - Date.now()));
  };
  watcher.onDidChange(onEvent);
  watcher.onDidCreate(onEvent);
  watcher.onDidDelete(onEvent);
  return new vscode.Disposable(() => {
    clearTimeout(settling);
    watcher.dispose();
  });
}
