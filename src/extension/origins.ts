import * as vscode from 'vscode';
import { byteSize } from '../bytes/format';
import type { Slice } from '../decode/slices';
import type { DecodeAs } from '../document/content';
import type { OpenOptions } from '../document/types';
import { layouts } from './csharp/layouts';
import { asNamePart } from './file-names';
import { readFromGit } from './git';
import { diskPathOf, platform } from './platform';
import { fileNameOf, fromQuery, toQuery } from './uris';
import type { WorkerClient } from './worker-client';

/**
 * For part of a file, or selected text, opened as a file. The query says where the bytes come from, so nothing is
 * copied.
 */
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

export function isPart(uri: vscode.Uri): boolean {
  return uri.scheme === PART_SCHEME;
}

export function originOf(uri: vscode.Uri): Origin {
  if (!isPart(uri)) return { file: uri, options: {} };
  const { file, textId, ...options } = JSON.parse(fromQuery(uri.query)) as PartQuery;
  return { file: file === undefined ? undefined : vscode.Uri.parse(file), textId, options };
}

function partUri(name: string, query: PartQuery): vscode.Uri {
  return vscode.Uri.from({
    scheme: PART_SCHEME,
    path: `/${name}`,
    query: toQuery(JSON.stringify(query)),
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
  return partUri(`${fileNameOf(parent)} › ${asNamePart(label)}`, {
    file: file?.toString(),
    textId,
    slices,
    isEncodedText: options.isEncodedText,
    ...decodeAs,
  });
}

/** Undoes `uriOfPart`, under any scheme. */
export function parentOfPart(uri: vscode.Uri): { parent: vscode.Uri; slice: Slice } {
  const { file, textId, options } = originOf(uri.with({ scheme: PART_SCHEME }));
  const slices = [...(options.slices ?? [])];
  const slice = slices.pop();
  if (!slice) throw new Error('This address names no part of a file.');
  return { parent: partUri(fileNameOf(uri), { file: file?.toString(), textId, ...options, slices }), slice };
}

export function uriOfText(text: string): vscode.Uri {
  const textId = crypto.randomUUID();
  selectedTexts.set(textId, new TextEncoder().encode(text));
  return partUri('Selected text', { textId, isEncodedText: true });
}

/** Has a worker open what a URI names. */
export async function openInWorker(
  worker: WorkerClient,
  uri: vscode.Uri,
  { chosen, isCompared }: { chosen?: DecodeAs; isCompared?: boolean } = {},
): Promise<void> {
  const { file, textId, options } = originOf(uri);
  const { slices, isEncodedText } = options;
  const data = file ? (diskPathOf(file) ?? (await readWhole(file))) : selectedTexts.get(textId ?? '');
  if (data === undefined) throw new Error('The selected text was not kept when the window closed. Select it again.');
  const fileLayout = file && (isPart(uri) || !chosen) ? await layouts.requestFor(file, isCompared) : undefined;
  const partLayout = isPart(uri) && !chosen ? await layouts.requestFor(uri) : undefined;
  const decoding = chosen || partLayout ? { slices, isEncodedText, ...chosen } : options;
  await worker.call('open', data, { ...decoding, name: uri.path, fileLayout, partLayout });
}

/** VS Code has no way to read a part of a file. */
async function readWhole(file: vscode.Uri): Promise<Uint8Array> {
  if (file.scheme === 'git' && platform.outputOf) return readFromGit(file);
  const limit = platform.wholeFileLimit;
  if (!limit) return vscode.workspace.fs.readFile(file);
  const checkSize = (size: number): void => {
    if (size > limit.bytes) throw new Error(`This file has ${byteSize(size)}. ${limit.refusal}`);
  };
  const stat = await vscode.workspace.fs.stat(file).then(undefined, () => undefined);
  checkSize(stat?.size ?? 0);
  const data = await vscode.workspace.fs.readFile(file);
  // Not every file system knows a size before it has fetched the file.
  checkSize(data.length);
  return data;
}
