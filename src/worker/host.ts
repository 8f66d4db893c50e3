import type { ByteSource, ByteStore } from '../bytes/source';
import type { Task } from '../bytes/task';
import type { Write } from '../bytes/text-sink';
import type { FreeMemory } from './memory';
import type { ScanResult } from './protocol';

export type Produce = (write: Write) => Task<unknown>;

export interface Disk {
  open(path: string): ByteSource;
  isLocked(path: string): boolean;
  writeWhole(path: string, produce: Produce): Task<true>;
  /** Adds to `result` as it goes, so that a cancelled scan keeps what it found. */
  scan(folder: string, below: number, result: ScanResult): Task<void>;
}

/** What a worker needs of the thread that it runs in. */
export interface WorkerHost {
  post(message: unknown): void;
  on(receive: (message: unknown) => void): void;
  /** Resolves once waiting messages have been handled. */
  nextTurn(): Promise<void>;
  freeMemory: FreeMemory;
  createStore(): ByteStore;
  /** Absent in a browser. */
  disk?: Disk;
}
