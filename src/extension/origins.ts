import { randomUUID } from 'node:crypto';
import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { DecodeAs } from '../decoders/content';
import type { OpenOptions, Slice } from '../document/types';
import type { WorkerClient } from './worker-client';

/** For part of a file, or selected text, opened as a file. The query says where the bytes come from, so nothing is copied. */
const PART_SCHEME = 'bytelens';

export interface Origin {
  /** Absent for selected text. */
  file?: vscode.Uri;
  textId?: string;
  options: OpenOptions;
}

/** Restored tabs hold this, so later releases must go on reading it. */
interface PartQuery extends OpenOptions {
  file?: string;
  textId?: string;
}

const selectedTexts = new Map<string, Uint8Array>();

export function fileNameOf(uri: vscode.Uri): string {
  return posix.basename(uri.path);
}

export function originOf(uri: vscode.Uri): Origin {
  if (uri.scheme !== PART_SCHEME) return { file: uri, options: {} };
  const { file, textId, ...options } = JSON.parse(Buffer.from(uri.query, 'base64url').toString()) as PartQuery;
  return { file: file === undefined ? undefined : vscode.Uri.parse(file), textId, options };
}

function partUri(name: string, query: PartQuery): vscode.Uri {
  return vscode.Uri.from({
    scheme: PART_SCHEME,
    path: `/${name}`,
    query: Buffer.from(JSON.stringify(query)).toString('base64url'),
  });
}

export function uriOfPart(
  parent: vscode.Uri,
  { layer, offset, length, isDecoded, path }: Slice,
  label: string,
  decodeAs: DecodeAs = {},
): vscode.Uri {
  const { file, textId, options } = originOf(parent);
  const slices = [...(options.slices ?? []), { layer, offset, length, isDecoded, path }];
  return partUri(`${fileNameOf(parent)} › ${label.replace(/[/\\]/g, '_')}`, {
    file: file?.toString(),
    textId,
    slices,
    isEncodedText: options.isEncodedText,
    ...decodeAs,
  });
}

/** Undoes `uriOfPart`, under any scheme. */
export function holderOfPart(uri: vscode.Uri): { holder: vscode.Uri; slice: Slice } {
  const { file, textId, options } = originOf(uri.with({ scheme: PART_SCHEME }));
  const slices = [...(options.slices ?? [])];
  const slice = slices.pop();
  if (!slice) throw new Error('This address names no part of a file.');
  return { holder: partUri(fileNameOf(uri), { file: file?.toString(), textId, ...options, slices }), slice };
}

export function uriOfText(text: string): vscode.Uri {
  const textId = randomUUID();
  selectedTexts.set(textId, new TextEncoder().encode(text));
  return partUri('Selected text', { textId, isEncodedText: true });
}

/** Has a worker open what a URI names. */
export async function openInWorker(worker: WorkerClient, uri: vscode.Uri, decodeAs?: DecodeAs): Promise<void> {
  const { file, textId, options } = originOf(uri);
  // Only a local file can be read in pages.
  const data = !file
    ? selectedTexts.get(textId ?? '')
    : file.scheme === 'file'
      ? file.fsPath
      : await vscode.workspace.fs.readFile(file);
  if (data === undefined) throw new Error('The selected text was not kept when the window closed. Select it again.');
  await worker.call(
    'open',
    data,
    decodeAs ? { slices: options.slices, isEncodedText: options.isEncodedText, ...decodeAs } : options,
  );
}
