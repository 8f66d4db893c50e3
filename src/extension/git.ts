import * as vscode from 'vscode';
import { decodeText } from '../bytes/encodings';
import { platform } from './platform';

/** The part of the built-in Git extension's API that is used here. */
interface GitApi {
  git: { path: string };
  state: 'uninitialized' | 'initialized';
  onDidChangeState: vscode.Event<unknown>;
  toGitUri(uri: vscode.Uri, ref: string): vscode.Uri;
  getRepository(uri: vscode.Uri): { rootUri: vscode.Uri } | null;
}

const LFS_POINTER = /^version https:\/\/git-lfs\S+\r?\noid sha256:/;
const MAX_POINTER_BYTES = 1024;

export async function gitApi(): Promise<GitApi> {
  const extension = vscode.extensions.getExtension<{ enabled: boolean; getAPI(version: 1): GitApi }>('vscode.git');
  const git = await extension?.activate();
  if (!git?.enabled) throw new Error("VS Code's Git support is off, as it is in Restricted Mode.");
  const api = git.getAPI(1);
  // A tab that is restored asks before the repositories are found.
  if (api.state !== 'initialized') await new Promise((resolve) => api.onDidChangeState(resolve));
  return api;
}

/**
 * The bytes that a checkout of a `git:` URI would give. VS Code's own reading gives the output of a textconv where one
 * is set, and under Git LFS the pointer.
 */
export async function readFromGit(uri: vscode.Uri): Promise<Uint8Array> {
  const data = (await checkedOut(uri).catch(() => undefined)) ?? (await vscode.workspace.fs.readFile(uri));
  if (data.length <= MAX_POINTER_BYTES && LFS_POINTER.test(decodeText(data, 'utf8')))
    throw new Error(
      'This version is in Git LFS, and git has only its pointer. Install Git LFS, and run "git lfs fetch".',
    );
  return data;
}

async function checkedOut(uri: vscode.Uri): Promise<Uint8Array | undefined> {
  const { path, ref } = JSON.parse(uri.query) as { path: string; ref: string };
  const api = await gitApi();
  const file = vscode.Uri.file(path);
  const root = api.getRepository(file)?.rootUri;
  // Git would take a ref that starts with "-" for an option.
  if (!root || ref.startsWith('-')) return undefined;
  // The Git extension writes "~" for the index, and "~1" to "~3" for the stages of a merge.
  const revision = ref === '~' ? '' : ref.replace(/^~(?=\d$)/, ':');
  const inRepository = file.path.slice(root.path.replace(/\/?$/, '/').length);
  return platform.outputOf?.(api.git.path, ['cat-file', '--filters', `${revision}:${inRepository}`], root.fsPath);
}
