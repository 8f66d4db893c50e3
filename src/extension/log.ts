import * as vscode from 'vscode';
import { errorReport, isUnexpected } from './log-lines';
import { platform } from './platform';

let channel: vscode.LogOutputChannel | undefined;
let version = '';

export function useLog(extension: vscode.Extension<unknown>): vscode.Disposable {
  version = (extension.packageJSON as { version: string }).version;
  return new vscode.Disposable(() => channel?.dispose());
}

/** The "ByteLens" channel of the Output view. It is made on first use, since the extension starts in every window. */
export function log(): vscode.LogOutputChannel {
  if (channel) return channel;
  channel = vscode.window.createOutputChannel('ByteLens', { log: true });
  const { appName, appHost, remoteName } = vscode.env;
  const host = remoteName ? `${appHost}, remote: ${remoteName}` : appHost;
  channel.info(`ByteLens ${version} in ${appName} ${vscode.version} (${host}) on ${platform.description}`);
  return channel;
}

/** An expected error, such as a mistake in a filter, appears only at the Debug level. */
export function logError(heading: string, error: unknown): void {
  const line = `${heading}: ${errorReport(error)}`;
  if (isUnexpected(error)) log().error(line);
  else log().debug(line);
}
