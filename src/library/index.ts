import { memorySource } from '../bytes/source';
import { errorFor, openLazily } from './lazy-document';
import { ParseError } from './parse-error';
import type { IndexedFile, Options, Source } from './types';

export { ParseError } from './parse-error';
export type { IndexedFile, Item, Options, Problem, ByteRange, Source } from './types';

/** The plain data of a file, with its wrappers removed. Throws a `ParseError` for damage. */
export function parse(input: Uint8Array | ArrayBuffer, options?: Options): unknown {
  const { root, problems } = open(input, options);
  const damage = problems.find(({ severity }) => severity === 'error');
  if (!damage) return root.value();
  let partial: unknown;
  try {
    partial = root.value();
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
  }
  throw errorFor(damage, partial);
}

/** Indexes a file, and reads its values only when they are asked for. Damage is listed in `problems`. */
export function open(input: Uint8Array | ArrayBuffer | Source, options: Options = {}): IndexedFile {
  return openLazily(sourceOf(input), options);
}

function sourceOf(input: Uint8Array | ArrayBuffer | Source): Source {
  // Not `instanceof`: a test runner or a frame has classes of its own.
  if (ArrayBuffer.isView(input)) return memorySource(new Uint8Array(input.buffer, input.byteOffset, input.byteLength));
  if (typeof input !== 'object' || input === null || !('byteLength' in input || 'readInto' in input))
    throw new TypeError('Give the bytes of a file, as a Uint8Array or an ArrayBuffer.');
  return 'readInto' in input ? readingFully(input) : memorySource(new Uint8Array(input));
}

/** `fs.readSync` may give fewer bytes than it was asked for, and the rest would look like damage. */
function readingFully(source: Source): Source {
  return {
    length: source.length,
    readInto(target, offset) {
      let done = 0;
      while (done < target.length) {
        const read = source.readInto(target.subarray(done), offset + done);
        if (read === 0) throw new Error(`The source ends at ${offset + done}, though its length is ${source.length}.`);
        done = typeof read === 'number' ? done + read : target.length;
      }
    },
  };
}
