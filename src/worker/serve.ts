import { createBirpc } from 'birpc';
import { encodeUtf8 } from '../bytes/encodings';
import { Refusal } from '../bytes/errors';
import { type ByteSource, memorySource, SourceError, SourceInFlux } from '../bytes/source';
import type { Progress, Task } from '../bytes/task';
import { documentsOf, rawBytesOf } from '../data/children';
import { copyBytes, formsFor, valueFor } from '../data/export';
import { pictureKindOf } from '../data/pictures';
import { checksumOf, leavesBytesOut } from '../document/compare/comparison-text';
import { csharpOf } from '../document/csharp-of';
import { openDocument } from '../document/open-document';
import { type DocumentEvents, type Job, MAX_TEXT } from '../document/types';
import { CSharpReader } from '../dotnet/csharp/reader';
import { FORMATS } from '../formats';
import { gatherBytes, gatherText } from './gather';
import type { Disk, Produce, WorkerHost } from './host';
import { Jobs } from './jobs';
import type { FileCalls, ScanResult, WorkerCalls, WorkerEntry } from './protocol';
import { Session } from './session';

/** Without it, Excel reads a CSV file in the system's code page. */
const BYTE_ORDER_MARK = encodeUtf8('\ufeff');
/** Each check briefly opens the file, which could get in its writer's way, so checks are rare. */
const LOCK_POLL_MS = 500;

function extensionFor(source?: ByteSource): string {
  return (source && pictureKindOf(source)?.extension) ?? '.bin';
}

/** A task with no work to do. */
function* finished<T>(result: T): Task<T> {
  yield* [];
  return result;
}

/** Answers the extension's calls about one file. */
export function serve(host: WorkerHost): void {
  const jobs = new Jobs(host.nextTurn, host.freeMemory);
  const events = createBirpc<DocumentEvents, WorkerEntry>(
    { call },
    { post: host.post, on: host.on, eventNames: ['changed', 'progressed', 'failed'] },
  );
  let session: Session | undefined;
  let reader: CSharpReader | undefined;

  function opened(): Session {
    if (!session) throw new Error('No file is open.');
    return session;
  }

  function grammar(): CSharpReader {
    if (!reader) throw new Error('The grammar of C# is not loaded.');
    return reader;
  }

  function disk(): Disk {
    if (!host.disk) throw new Error('A browser has no disk to read.');
    return host.disk;
  }

  function reportOn(job: Job): (step: Progress) => void {
    return (step) => {
      void events.progressed(job, step, []);
    };
  }

  function save(path: string | undefined, produce: Produce): Task<true | Uint8Array> {
    return path === undefined ? gatherBytes(produce) : disk().writeWhole(path, produce);
  }

  const fileCalls: FileCalls = {
    async open(file, options) {
      const source = typeof file === 'string' ? disk().open(file) : memorySource(file);
      const document = await jobs.run('open', () => openDocument(source, options, host.createStore), reportOn('open'));
      session = document && new Session(document, jobs, events);
    },

    async untilIndexed() {
      const isIndexed = await opened().whenIndexed('until-indexed', () => finished(true));
      return isIndexed ? opened().queries.summary() : undefined;
    },

    formatChoices: () => FORMATS.flatMap(({ id, title, choice }) => (choice ? { id, title, choice } : [])),

    async untilFree(path) {
      while (disk().isLocked(path)) await new Promise((resolve) => setTimeout(resolve, LOCK_POLL_MS));
    },

    query: (name, args): unknown => Reflect.apply(opened().queries[name], undefined, args),

    async close() {
      session?.queries.setIndexing(false);
      jobs.cancelAll();
      // A paused job notices on its next turn that it was cancelled, and has cleaned up by the turn after.
      await host.nextTurn();
      await host.nextTurn();
    },

    exportTo: (job, path, request) =>
      opened().whenIndexed(job, () =>
        save(path, (write) => {
          if (request.form === 'csv') write(BYTE_ORDER_MARK);
          return opened().file.export(request, write);
        }),
      ),

    exportTable: (job, path, request) =>
      opened().withData(job, ({ tables }) =>
        save(path, (write) => {
          write(BYTE_ORDER_MARK);
          return tables.write(request, undefined, write);
        }),
      ),

    saveBytes: (job, path, slice) =>
      jobs.run(
        job,
        () =>
          save(path, function* (write) {
            yield* copyBytes(yield* opened().file.sourceOf(slice), write);
          }),
        reportOn(job),
      ),

    exportForms: (job, request) =>
      opened().withData(job, function* ({ plain }) {
        const value = yield* valueFor(plain, request);
        const hasDocuments = documentsOf(value) !== undefined;
        return { forms: formsFor(value), extension: extensionFor(rawBytesOf(value)?.source()), hasDocuments };
      }),

    extensionOf: (job, slice) =>
      jobs.run(
        job,
        function* () {
          return extensionFor(yield* opened().file.sourceOf(slice));
        },
        reportOn(job),
      ),

    exportedText: (job, request) =>
      opened().whenIndexed(job, () =>
        gatherText(
          (write) => opened().file.export(request, write),
          'As JSON this object is over 50 MB, too much to copy. Export it instead.',
        ),
      ),

    cellsText: (job, request, range) =>
      opened().withData(job, ({ tables }) =>
        gatherText(
          (write) => tables.write(request, range, write),
          'These cells are over 50 MB, too much to copy. Export them instead.',
        ),
      ),

    textOf: (job, slice) =>
      opened().whenIndexed(job, function* () {
        const { text, complete } = yield* opened().file.textOf(slice);
        if (!complete || text.length > MAX_TEXT)
          throw new Refusal('This text is over 50 MB, too much for a text editor. Save its bytes instead.');
        return text;
      }),

    comparisonText: (job) =>
      opened().whenIndexed(job, function* () {
        const { file } = opened();
        const text = yield* gatherText(
          (write) => file.comparisonText(write),
          'As text this file is over 50 MB, too much for the diff editor. Run "bytelens text" on both files and compare the results.',
        );
        const isPartial = leavesBytesOut(file.content, (yield* file.openData())?.plain);
        return { text, isPartial, checksum: yield* checksumOf(file.content.layers[0].bytes) };
      }),

    writeCSharp: (job, wantsLayout) => opened().whenIndexed(job, () => csharpOf(opened().file, wantsLayout)),

    async loadGrammar(files) {
      reader = await CSharpReader.load(files);
      return reader.library;
    },

    readSource: (file, text) => grammar().read(file, text),
    typeNamed: (text) => grammar().typeNamed(text),

    async scan(job, folder, below) {
      const result: ScanResult = { files: [], unreadable: [], cancelled: true };
      await jobs.run(job, () => disk().scan(folder, below, result), reportOn(job));
      return result;
    },
  };

  async function call(name: keyof WorkerCalls, args: unknown[]): Promise<unknown> {
    const calls: Partial<WorkerCalls> = { ...session?.queries, cancel: (job) => jobs.cancel(job), ...fileCalls };
    try {
      // Queries are missing until a file is open, and `opened` throws the error that says so.
      return await Reflect.apply(calls[name] ?? opened, undefined, args);
    } catch (error) {
      // The session has already reported a failure of its indexing.
      if (error instanceof SourceError && name !== 'untilIndexed')
        void events.failed(error.message, error instanceof SourceInFlux);
      throw error;
    }
  }
}
