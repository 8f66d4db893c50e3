import { Refusal } from '../bytes/errors';
import type { Task } from '../bytes/task';
import { proposeLayout } from '../formats';
import type { BinaryDocument } from './document';

export interface WrittenCSharp {
  isLayout: boolean;
  /** Absent where no rows were found to propose a layout for. */
  source?: string;
}

/** The classes of a stream. For other data, or on request, a layout that is proposed. */
export function* csharpOf(file: BinaryDocument, wantsLayout = false): Task<WrittenCSharp> {
  const { decoding, bytes } = file.content;
  if (!wantsLayout) {
    if (decoding?.audio || decoding?.showsOnly === 'text')
      throw new Refusal(`There are no classes to write for this file. It is: ${decoding.title}.`);
    const data = yield* file.openData();
    const classes = data?.decoded.classes?.();
    if (classes) return { isLayout: false, source: yield* classes };
  }
  return { isLayout: true, source: yield* proposeLayout(bytes) };
}
