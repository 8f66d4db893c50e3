import * as vscode from 'vscode';
import { messageOf } from '../bytes/errors';
import { visible } from '../bytes/format';
import { logError } from './log';

/** Keeps text from a file from becoming a link or an icon in VS Code's own notifications and lists. */
export function inert(text: string): string {
  return text.replaceAll('](', ']\u200b(').replaceAll('$(', '$\u200b(');
}

export async function showingErrors<T>(run: () => T): Promise<Awaited<T> | undefined> {
  try {
    return await run();
  } catch (error) {
    logError('A command failed', error);
    void vscode.window.showErrorMessage(inert(visible(messageOf(error))));
    return undefined;
  }
}
