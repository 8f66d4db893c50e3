import * as vscode from 'vscode';
import { decodeTextWithBom } from '../../bytes/encodings';
import { GRAMMAR_FILES } from '../../dotnet/csharp/grammar-files';
import { namesDeclaredIn, namesReached } from '../../dotnet/csharp/mentions';
import type { SourceFile, TypeSyntax } from '../../dotnet/csharp/syntax';
import { fileNameOf, isWithin } from '../uris';
import { WorkerClient } from '../worker-client';

const SOURCES = '**/*.cs';
/** What builds and Unity leave behind. */
const GENERATED = '**/{bin,obj,node_modules,.git,PackageCache}/**';
const IN_GENERATED = /\/(bin|obj|node_modules|\.git|PackageCache)(\/|$)/;
const MAX_PARALLEL_READS = 32;
const TYPING_MS = 250;

export interface Gathered {
  /** The file that was asked about first, then the nearest ones, and last the library. */
  sources: SourceFile[];
  uris: vscode.Uri[];
}

/** A worker that has loaded the grammar, and the built-in types. */
interface Parser {
  worker: WorkerClient;
  library: SourceFile;
}

/**
 * The C# of the workspace, as it stands in the editors or else on disk. The grammar runs in a worker, from the first
 * question on.
 */
export class WorkspaceSource implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<(uri: string) => boolean>();
  /** Fires with a test for the files that have changed, once typing pauses. */
  readonly onDidChange = this.changed.event;
  private started?: Promise<Parser>;
  private listeners?: vscode.Disposable;
  private files?: Thenable<vscode.Uri[]>;
  private readonly declared = new Map<string, Set<string>>();
  private readonly parsed = new Map<string, { text: string; source: SourceFile }>();
  private pending = new Set<string>();
  private typingTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly dist: vscode.Uri) {}

  async read(uri: vscode.Uri): Promise<SourceFile> {
    const [{ worker }, text] = await Promise.all([
      this.start(),
      uri.scheme === 'untitled' ? this.untitledText(uri) : textOf(uri),
    ]);
    const known = this.parsed.get(uri.toString());
    if (known?.text === text) return known.source;
    const source = await worker.call('readSource', labelOf(uri), text);
    this.parsed.set(uri.toString(), { text, source });
    return source;
  }

  /** As it was when it was last read. */
  lastTextOf(uri: vscode.Uri): string | undefined {
    return this.parsed.get(uri.toString())?.text;
  }

  /**
   * Where a file is now, if it or its folder was renamed. A rename outside VS Code comes as a deletion and a creation,
   * so the file is known by the types that it declared, or else by its name. Only a single match counts.
   */
  async whereIs(uri: vscode.Uri): Promise<vscode.Uri> {
    if (uri.scheme === 'untitled' || (await fileTypeOf(uri)) !== undefined) return uri;
    this.files = undefined;
    const files = await this.index();
    const text = this.lastTextOf(uri);
    const namesOf = (names: Iterable<string> = []): string => [...names].sort().join();
    const declaring = files.filter(
      (one) => text && namesOf(this.declared.get(one.toString())) === namesOf(namesDeclaredIn(text)),
    );
    const sameNamed = (text ? declaring : files).filter((one) => fileNameOf(one) === fileNameOf(uri));
    const found = [declaring, sameNamed].find(({ length }) => length === 1)?.[0];
    if (!found && !openDocument(uri)) throw new Error(`${labelOf(uri)} was moved or deleted.`);
    return found ?? uri;
  }

  async typeNamed(text: string): Promise<TypeSyntax> {
    return (await this.start()).worker.call('typeNamed', text);
  }

  /** A file, and those of the workspace that declare what these names lead to. */
  async gather(origin: vscode.Uri, names: string[]): Promise<Gathered> {
    const gathered = new Map([[origin.toString(), { uri: origin, source: await this.read(origin) }]]);
    const sources = (): SourceFile[] => [...gathered.values()].map(({ source }) => source);
    const files = (await this.index()).toSorted(
      (a, b) => commonPrefixLength(origin, b) - commonPrefixLength(origin, a),
    );
    // Each file that is added may name further types, so this repeats until a round adds none.
    let sizeBefore = 0;
    while (gathered.size > sizeBefore) {
      sizeBefore = gathered.size;
      const wanted = namesReached(names, sources());
      for (const uri of files) {
        if (gathered.has(uri.toString())) continue;
        const declared = [...(this.declared.get(uri.toString()) ?? [])];
        if (declared.some((name) => wanted.has(name)))
          gathered.set(uri.toString(), { uri, source: await this.read(uri) });
      }
    }
    return {
      sources: [...sources(), (await this.start()).library],
      uris: [...gathered.values()].map(({ uri }) => uri),
    };
  }

  list(): Thenable<vscode.Uri[]> {
    this.listeners ??= this.listen();
    this.files ??= vscode.workspace.findFiles(SOURCES, GENERATED);
    return this.files;
  }

  dispose(): void {
    clearTimeout(this.typingTimer);
    this.listeners?.dispose();
    this.started?.then(({ worker }) => worker.dispose()).catch(() => {});
  }

  /** VS Code empties and closes a new file as it saves it under a name. */
  private async untitledText(uri: vscode.Uri): Promise<string> {
    return (
      openDocument(uri)?.getText() || this.lastTextOf(uri) || (await vscode.workspace.openTextDocument(uri)).getText()
    );
  }

  private start(): Promise<Parser> {
    this.listeners ??= this.listen();
    this.started ??= this.startParser();
    return this.started;
  }

  private async startParser(): Promise<Parser> {
    const worker = new WorkerClient({
      failed: () => {
        this.started = undefined;
      },
    });
    const files = await Promise.all(
      GRAMMAR_FILES.map((name) => vscode.workspace.fs.readFile(vscode.Uri.joinPath(this.dist, name))),
    );
    return { worker, library: await worker.call('loadGrammar', files) };
  }

  private async index(): Promise<vscode.Uri[]> {
    const files = await this.list();
    const unread = files.filter((uri) => !this.declared.has(uri.toString()));
    const readNames = async (uri: vscode.Uri): Promise<void> => {
      const text = await textOf(uri).catch(() => '');
      this.declared.set(uri.toString(), namesDeclaredIn(text));
    };
    const readAll = async (): Promise<void> => {
      for (let i = 0; i < unread.length; i += MAX_PARALLEL_READS)
        await Promise.all(unread.slice(i, i + MAX_PARALLEL_READS).map(readNames));
    };
    if (unread.length > 0)
      await vscode.window.withProgress(
        { location: vscode.ProgressLocation.Window, title: 'Looking for C# types' },
        readAll,
      );
    return files;
  }

  private listen(): vscode.Disposable {
    const watcher = vscode.workspace.createFileSystemWatcher(SOURCES);
    const isSource = ({ languageId, uri }: vscode.TextDocument): boolean =>
      languageId === 'csharp' || this.parsed.has(uri.toString());
    const relist = (uri: vscode.Uri): void => {
      this.files = undefined;
      this.noteChange(uri);
    };
    // A folder that is moved comes as one event, with none for the files in it.
    const folders = vscode.workspace.createFileSystemWatcher('**/*', false, true, false);
    const holdsSource = (folder: vscode.Uri): boolean =>
      [...this.declared.keys()].some((file) => isWithin(file, folder.toString()));
    const onFolder = async (uri: vscode.Uri): Promise<void> => {
      if (IN_GENERATED.test(`/${labelOf(uri)}`)) return;
      const type = (await fileTypeOf(uri)) ?? vscode.FileType.Unknown;
      if (type & vscode.FileType.Directory) relist(uri);
    };
    return vscode.Disposable.from(
      folders,
      folders.onDidCreate(onFolder),
      folders.onDidDelete((uri) => {
        if (holdsSource(uri)) relist(uri);
      }),
      watcher,
      watcher.onDidChange((uri) => this.noteChange(uri)),
      watcher.onDidCreate(relist),
      watcher.onDidDelete(relist),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0 && isSource(document)) this.noteChange(document.uri);
      }),
    );
  }

  private noteChange(uri: vscode.Uri): void {
    for (const file of this.declared.keys()) if (isWithin(file, uri.toString())) this.declared.delete(file);
    this.pending.add(uri.toString());
    clearTimeout(this.typingTimer);
    this.typingTimer = setTimeout(() => {
      const { pending } = this;
      this.pending = new Set();
      this.changed.fire((file) => [...pending].some((changed) => isWithin(file, changed)));
    }, TYPING_MS);
  }
}

export function labelOf(uri: vscode.Uri): string {
  return vscode.workspace.getWorkspaceFolder(uri) ? vscode.workspace.asRelativePath(uri) : fileNameOf(uri);
}

export function openDocument(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
}

/** Absent where there is no such file. */
function fileTypeOf(uri: vscode.Uri): Thenable<vscode.FileType | undefined> {
  return vscode.workspace.fs.stat(uri).then(
    ({ type }) => type,
    () => undefined,
  );
}

async function textOf(uri: vscode.Uri): Promise<string> {
  return openDocument(uri)?.getText() ?? decodeTextWithBom(await vscode.workspace.fs.readFile(uri));
}

function commonPrefixLength({ path: first }: vscode.Uri, { path: second }: vscode.Uri): number {
  let length = 0;
  while (length < first.length && first[length] === second[length]) length++;
  return length;
}
