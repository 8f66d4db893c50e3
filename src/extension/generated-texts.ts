import * as vscode from 'vscode';
import { encodeUtf8 } from '../bytes/encodings';
import { messageOf } from '../bytes/errors';
import { logError } from './log';

const BYTE_ORDER_MARK = '\ufeff';

/**
 * Read-only texts that are generated from a file, under one scheme. This is a file system and not a content provider,
 * because VS Code restores only a file system's tabs when its window reloads.
 */
export class GeneratedTexts implements vscode.FileSystemProvider {
  private readonly changed = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  readonly onDidChangeFile = this.changed.event;
  /** Made before their editors open, so that a refusal is a message and not a broken tab. */
  private readonly prepared = new Map<string, string>();
  private readonly changedAt = new Map<string, number>();

  /** `make` gives the text of a tab that is restored, or whose file has changed. */
  constructor(
    private readonly scheme: string,
    private readonly make: (uri: vscode.Uri) => Promise<string | undefined>,
  ) {}

  register(): vscode.Disposable {
    return vscode.workspace.registerFileSystemProvider(this.scheme, this, { isCaseSensitive: true, isReadonly: true });
  }

  /** Has these texts at hand while `open` opens their editors. */
  async show(texts: [uri: vscode.Uri, text: string][], open: () => Thenable<unknown>): Promise<void> {
    for (const [uri, text] of texts) {
      this.prepared.set(uri.toString(), text);
      this.renew(uri);
    }
    try {
      await open();
    } finally {
      for (const [uri] of texts) this.prepared.delete(uri.toString());
    }
  }

  renew(uri: vscode.Uri): void {
    this.changedAt.set(uri.toString(), Date.now());
    this.changed.fire([{ type: vscode.FileChangeType.Changed, uri }]);
  }

  /** A text's size is not known before it is made, and VS Code needs only its time to notice a change. */
  stat(uri: vscode.Uri): vscode.FileStat {
    const type = uri.path === '/' ? vscode.FileType.Directory : vscode.FileType.File;
    return { type, size: 0, ctime: 0, mtime: this.changedAt.get(uri.toString()) ?? 1 };
  }

  async readFile(uri: vscode.Uri): Promise<Uint8Array> {
    try {
      const text = this.prepared.get(uri.toString()) ?? (await this.make(uri));
      if (text === undefined) throw new Error('Reading was cancelled.');
      return encodeForEditor(text);
    } catch (error) {
      logError('A text could not be made', error);
      throw vscode.FileSystemError.Unavailable(messageOf(error));
    }
  }

  readDirectory(): [] {
    return [];
  }

  watch(): vscode.Disposable {
    return vscode.Disposable.from();
  }

  readonly writeFile = refuse;
  readonly createDirectory = refuse;
  readonly rename = refuse;
  readonly delete = refuse;
}

function refuse(uri: vscode.Uri): never {
  throw vscode.FileSystemError.NoPermissions(uri);
}

/**
 * The byte order mark overrides the user's default encoding. VS Code treats a zero byte as binary, except in UTF-16.
 */
function encodeForEditor(text: string): Uint8Array {
  const marked = BYTE_ORDER_MARK + text;
  if (!text.includes('\0')) return encodeUtf8(marked);
  return new Uint8Array(Uint16Array.from({ length: marked.length }, (_, i) => marked.charCodeAt(i)).buffer);
}
