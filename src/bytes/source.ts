/** Bytes that can be read at any offset. Offsets may pass 2^32. */
export interface ByteSource {
  readonly length: number;
  /** Fills all of `target`. The caller keeps within `length`. */
  readInto(target: Uint8Array, offset: number): void;
  /** For a file on a disk: the file whose name is this one's with a suffix, if that can be read. */
  sibling?(suffix: string): ByteSource | undefined;
}

/** Holds decompressed or decoded bytes as they are produced. */
export interface ByteStore extends ByteSource {
  /** How many bytes it can take, for a store with less space than a disk. */
  readonly capacity?: number;
  /** Copies `chunk`, so the caller may reuse it. */
  append(chunk: Uint8Array): void;
  dispose(): void;
}

/** The bytes themselves are out of reach, as when a file shrinks or vanishes. Not a fault in the data. */
export class SourceError extends Error {}

/** Another program holds the file or has changed it, so a later attempt may succeed. */
export class SourceInFlux extends SourceError {}

export function memorySource(data: Uint8Array): ByteSource {
  return {
    length: data.length,
    readInto: (target, offset) => target.set(data.subarray(offset, offset + target.length)),
  };
}

export function sliceSource(source: ByteSource, start: number, length: number): ByteSource {
  return { length, readInto: (target, offset) => source.readInto(target, start + offset) };
}

const STORE_BLOCK = 1 << 16;

export class MemoryStore implements ByteStore {
  length = 0;
  private blocks: Uint8Array[] = [];

  constructor(readonly capacity?: number) {}

  append(chunk: Uint8Array): void {
    let done = 0;
    while (done < chunk.length) {
      const used = this.length % STORE_BLOCK;
      if (used === 0) this.blocks.push(new Uint8Array(STORE_BLOCK));
      const part = chunk.subarray(done, done + STORE_BLOCK - used);
      this.blocks[this.blocks.length - 1].set(part, used);
      done += part.length;
      this.length += part.length;
    }
  }

  readInto(target: Uint8Array, offset: number): void {
    let done = 0;
    while (done < target.length) {
      const from = (offset + done) % STORE_BLOCK;
      const part = this.blocks[Math.floor((offset + done) / STORE_BLOCK)].subarray(from, from + target.length - done);
      target.set(part, done);
      done += part.length;
    }
  }

  dispose(): void {
    this.blocks = [];
    this.length = 0;
  }
}
