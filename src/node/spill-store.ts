import { randomUUID } from 'node:crypto';
import { closeSync, openSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ByteStore, MemoryStore, SourceError } from '../bytes/source';
import { readFully } from './file-source';
import { causeOf } from './system-errors';

const MAX_IN_MEMORY = 16 << 20;
const OWNER_ONLY = 0o600;

/**
 * Keeps the first bytes in memory and the rest in a temporary file that has no name, so no crash can leave it behind.
 */
export class SpillStore implements ByteStore {
  length = 0;
  private readonly memory = new MemoryStore();
  private handle?: number;

  constructor(private readonly inMemory = MAX_IN_MEMORY) {}

  append(chunk: Uint8Array): void {
    const free = this.inMemory - this.memory.length;
    this.memory.append(chunk.subarray(0, free));
    if (chunk.length > free) this.spill(chunk.subarray(free));
    this.length += chunk.length;
  }

  readInto(target: Uint8Array, offset: number): void {
    const fromMemory = Math.max(0, Math.min(target.length, this.inMemory - offset));
    this.memory.readInto(target.subarray(0, fromMemory), offset);
    if (this.handle !== undefined)
      readFully(this.handle, target.subarray(fromMemory), offset + fromMemory - this.inMemory);
  }

  dispose(): void {
    this.memory.dispose();
    if (this.handle !== undefined) closeSync(this.handle);
    this.handle = undefined;
  }

  private spill(chunk: Uint8Array): void {
    try {
      if (this.handle === undefined) {
        const path = join(tmpdir(), `bytelens-${randomUUID()}`);
        this.handle = openSync(path, 'wx+', OWNER_ONLY);
        unlinkSync(path);
      }
      writeFileSync(this.handle, chunk);
    } catch (error) {
      throw new SourceError(`A temporary file cannot be written in ${tmpdir()}: ${causeOf(error)}.`);
    }
  }
}

export function createStore(): ByteStore {
  return new SpillStore();
}
