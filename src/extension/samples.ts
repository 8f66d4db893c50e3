import * as vscode from 'vscode';
import type { EditorProvider } from './editor-provider';

interface Sample extends vscode.QuickPickItem {
  /** As the walkthrough names it. */
  id: string;
  /** In `dist/samples`, where the build puts it. */
  description: string;
  view?: 'objects' | 'table' | 'size';
}

const SAMPLES: Sample[] = [
  { id: 'save', label: 'A game save', description: 'game-save.dat', view: 'objects' },
  { id: 'table', label: '5,000 orders as a table', description: 'orders.bin', view: 'table' },
  { id: 'size', label: 'Why those orders take 309 kB', description: 'orders.bin', view: 'size' },
  { id: 'song', label: 'A recording', description: 'song.mp3', view: 'objects' },
  { id: 'unknown', label: 'A file of no known format', description: 'readings.bin' },
];

export async function openSample(editors: EditorProvider, extensionUri: vscode.Uri, id: unknown): Promise<void> {
  const sample =
    SAMPLES.find((one) => one.id === id) ?? (await vscode.window.showQuickPick(SAMPLES, { title: 'Open a sample' }));
  if (!sample) return;
  const view = await editors.show(vscode.Uri.joinPath(extensionUri, 'dist/samples', sample.description));
  if (sample.view) view.perform({ kind: sample.view });
}
