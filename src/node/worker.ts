import { setImmediate } from 'node:timers/promises';
import { parentPort } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { Bytes } from '../bytes/bytes';
import { Refusal } from '../bytes/errors';
import { memorySource, SourceError } from '../bytes/source';
import { BYTES_PER_STEP, type Progress, progress, type Task } from '../bytes/task';
import { Jobs } from '../document/jobs';
import { openDocument, Session } from '../document/session';
import type { DocumentEvents, Job } from '../document/types';
import { FileSource } from './file-source';
import { scanFolder } from './scan';
import { createStore } from './spill-store';
import type { FileCalls, ScanResult, WorkerCalls } from './worker-protocol';
import { writeWhole } from './write-whole';

/** VS Code's diff editor takes no more. */
const MAX_TEXT = 50_000_000;

const jobs = new Jobs(setImmediate);
let session: Session | undefined;

function opened(): Session {
  if (!session) throw new Error('No file is open.');
  return session;
}

const reportOn = (job: Job) => (step: Progress) => void events.progressed(job, step, []);

function* gathered(produce: (write: (text: string) => void) => Task<void>, refusal: string): Task<string> {
  let text = '';
  yield* produce((piece) => {
    if ((text += piece).length > MAX_TEXT) throw new Refusal(refusal);
  });
  return text;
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

  exportTo: (job, path, record) =>
    opened().whenIndexed(job, () => writeWhole(path, (write) => opened().file.exportJson(write, { record }))),

  saveBytes(job, path, slice) {
    const bytes = new Bytes(opened().file.sourceOf(slice));
    const { length } = bytes;
    function* copy(write: (data: Uint8Array) => void): Task<void> {
      for (let done = 0; done < length; done += BYTES_PER_STEP) {
        write(bytes.slice(done, BYTES_PER_STEP));
        yield progress('Saving', done, length);
      }
    }
    return jobs.run(job, () => writeWhole(path, copy), reportOn(job));
  },

  objectJson: (job, record) =>
    opened().whenIndexed(job, () =>
      gathered(
        (write) => opened().file.exportJson(write, { record }),
        'As JSON this object is over 50 MB, too much to copy. Export it instead.',
      ),
    ),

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
