import { setImmediate } from 'node:timers/promises';
import { parentPort } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { Refusal } from '../bytes/errors';
import { type ByteSource, memorySource, SourceError } from '../bytes/source';
import type { Progress, Task } from '../bytes/task';
import { pictureKindOf } from '../data/pictures';
import { copyBytes, formsFor, rawBytesOf, valueFor } from '../document/export';
import { Jobs } from '../document/jobs';
import { openDocument } from '../document/open-document';
import { Session } from '../document/session';
import type { DocumentEvents, Job } from '../document/types';
import { FileSource } from './file-source';
import { scanFolder } from './scan';
import { createStore } from './spill-store';
import type { FileCalls, ScanResult, WorkerCalls } from './worker-protocol';
import { writeWhole } from './write-whole';

/** VS Code's diff editor takes no more. */
const MAX_TEXT = 50_000_000;

/** Without it, Excel reads a CSV file in the system's code page. */
const BYTE_ORDER_MARK = '\ufeff';

const jobs = new Jobs(setImmediate);
let session: Session | undefined;

function opened(): Session {
  if (!session) throw new Error('No file is open.');
  return session;
}

const reportOn = (job: Job) => (step: Progress) => void events.progressed(job, step, []);

function* gathered(produce: (write: (text: string) => void) => Task<unknown>, refusal: string): Task<string> {
  let text = '';
  yield* produce((piece) => {
    if ((text += piece).length > MAX_TEXT) throw new Refusal(refusal);
  });
  return text;
}

function endingFor(source?: ByteSource): string {
  return (source && pictureKindOf(source)?.ending) ?? '.bin';
}

const fileCalls: FileCalls = {
  async open(file, options) {
    const source = typeof file === 'string' ? new FileSource(file) : memorySource(file);
    const document = await jobs.run('open', () => openDocument(source, options, createStore), reportOn('open'));
    session = document && new Session(document, jobs, events);
  },

  query: (name, args) => Reflect.apply(opened().queries[name], undefined, args),

  async close() {
    session?.queries.setIndexing(false);
    jobs.cancelAll();
    await setImmediate();
    await setImmediate();
  },

  exportTo: (job, path, request) =>
    opened().whenIndexed(job, () =>
      writeWhole(path, (write) => {
        if (request.form === 'csv') write(BYTE_ORDER_MARK);
        return opened().file.export(request, write);
      }),
    ),

  exportTable: (job, path, request) =>
    opened().withData(job, ({ tables }) =>
      writeWhole(path, (write) => {
        write(BYTE_ORDER_MARK);
        return tables.write(request, undefined, write);
      }),
    ),

  saveBytes: (job, path, slice) =>
    jobs.run(
      job,
      () =>
        writeWhole(path, function* (write) {
          yield* copyBytes(yield* opened().file.sourceOf(slice), write);
        }),
      reportOn(job),
    ),

  exportForms: (job, request) =>
    opened().withData(job, function* ({ plain }) {
      const value = yield* valueFor(plain, request);
      return { forms: formsFor(value), ending: endingFor(rawBytesOf(value)?.source()) };
    }),

  endingOf: (job, slice) =>
    jobs.run(
      job,
      function* () {
        return endingFor(yield* opened().file.sourceOf(slice));
      },
      reportOn(job),
    ),

  exportedText: (job, request) =>
    opened().whenIndexed(job, () =>
      gathered(
        (write) => opened().file.export(request, (piece) => write(String(piece))),
        'As JSON this object is over 50 MB, too much to copy. Export it instead.',
      ),
    ),

  cellsText: (job, request, range) =>
    opened().withData(job, ({ tables }) =>
      gathered(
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
    opened().whenIndexed(job, () =>
      gathered(
        (write) => opened().file.comparisonText(write),
        'As text this file is over 50 MB, too much for the diff editor. Run "bytelens text" on both files and compare the results.',
      ),
    ),

  async scan(job, folder, below) {
    const result: ScanResult = { files: [], unreadable: [], cancelled: true };
    function* scan(): Task<void> {
      yield* scanFolder(folder, below, {
        found: (path, { sampleRates, seconds, title, artist }) =>
          result.files.push({ path, sampleRates, seconds, title, artist }),
        unreadable: (path, cause) => result.unreadable.push({ path, cause }),
      });
      result.cancelled = false;
    }
    await jobs.run(job, scan, reportOn(job));
    return result;
  },
};

async function call(name: keyof WorkerCalls, args: unknown[]): Promise<unknown> {
  const calls: Partial<WorkerCalls> = { ...session?.queries, cancel: (job) => jobs.cancel(job), ...fileCalls };
  try {
    return await Reflect.apply(calls[name] ?? opened, undefined, args);
  } catch (error) {
    if (error instanceof SourceError) void events.failed(error.message);
    throw error;
  }
}

export interface WorkerEntry {
  call: typeof call;
}

const events = createBirpc<DocumentEvents, WorkerEntry>(
  { call },
  {
    post: (message) => parentPort?.postMessage(message),
    on: (receive) => parentPort?.on('message', receive),
    eventNames: ['changed', 'progressed', 'failed'],
  },
);
