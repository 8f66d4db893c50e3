import * as vscode from 'vscode';
import { Bytes } from '../bytes/bytes';
import { sniffText } from '../decode/text-sniffing';
import { openInWorker } from './origins';
import { allTabs } from './tabs';
import { matchesGlob } from './uris-in-settings';
import { VIEW_TYPE } from './view-types';
import { WorkerClient } from './worker-client';

/** The names that the manifest gives to this editor. */
const OUR_NAMES = /\.(bin|dat|mp3)$/i;
const SNIFFED_BYTES = 4096;

/**
 * A new window may open a file before it knows of this extension, and then shows its page for binary files. Each such
 * tab is reopened in ByteLens once it is in front.
 */
export function reopenStrayTabs(): vscode.Disposable {
  const strays = new Set(allTabs().flatMap((tab) => strayUri(tab)?.toString() ?? []));
  function reopenThoseInFront(): void {
    for (const { activeTab: tab } of vscode.window.tabGroups.all) {
      const uri = tab && strayUri(tab);
      // A tab that cannot be reopened stays as VS Code made it.
      if (tab && uri && strays.delete(uri.toString())) reopen(tab, uri).catch(() => {});
    }
  }
  reopenThoseInFront();
  return vscode.window.tabGroups.onDidChangeTabs(reopenThoseInFront);
}

function strayUri({ input, isDirty }: vscode.Tab): vscode.Uri | undefined {
  if (isDirty || !(input instanceof vscode.TabInputText) || !OUR_NAMES.test(input.uri.path)) return undefined;
  const associations = vscode.workspace.getConfiguration('workbench').get<object>('editorAssociations', {});
  const hasOtherEditor = Object.entries(associations).some(
    ([pattern, editor]) => editor !== VIEW_TYPE && matchesGlob(input.uri, pattern),
  );
  return hasOtherEditor ? undefined : input.uri;
}

async function reopen(tab: vscode.Tab, uri: vscode.Uri): Promise<void> {
  if (await isText(uri)) return;
  const { group, isPreview } = tab;
  const current = (): vscode.Tab | undefined =>
    allTabs().find((one) => one.group.viewColumn === group.viewColumn && strayUri(one)?.toString() === uri.toString());
  if (!current()) return;
  const options = { viewColumn: group.viewColumn, preview: isPreview, preserveFocus: !group.isActive };
  await vscode.commands.executeCommand('vscode.openWith', uri, VIEW_TYPE, options);
  const leftOver = current();
  if (leftOver) await vscode.window.tabGroups.close(leftOver, true);
}

/** Text may well be in the text editor on purpose. */
async function isText(uri: vscode.Uri): Promise<boolean> {
  const worker = new WorkerClient();
  try {
    await openInWorker(worker, uri, { chosen: { format: 'unknown' } });
    const { data } = await worker.call('page', { layer: 0, offset: 0, length: SNIFFED_BYTES });
    return data.length === 0 || sniffText(Bytes.of(data)) !== undefined;
  } finally {
    worker.dispose();
  }
}
