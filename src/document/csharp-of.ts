import { Refusal } from '../bytes/errors';
import type { Task } from '../bytes/task';
import { proposeRows } from '../formats/layout/proposal/propose';
import { proposalSource } from '../formats/layout/proposal/write-proposal';
import { classesSource } from '../formats/nrbf/classes/write-classes';
import { NrbfData } from '../formats/nrbf/data/nrbf-data';
import { NrbfDecoding } from '../formats/nrbf/decoding';
import type { BinaryDocument } from './document';

export interface WrittenCSharp {
  isLayout: boolean;
  /** Absent where no rows were found to propose a layout for. */
  source?: string;
}

/** The classes of a stream. For other data, or on request, a layout that is proposed. */
export function* csharpOf(file: BinaryDocument, wantsLayout = false): Task<WrittenCSharp> {
  const { decoding, bytes } = file.content;
  if (!wantsLayout && (decoding?.format === 'mp3' || decoding?.format === 'text'))
    throw new Refusal(`There are no classes to write for this file. It is: ${decoding.title}.`);
  if (wantsLayout || !(decoding instanceof NrbfDecoding)) {
    const proposal = yield* proposeRows(bytes);
    return { isLayout: true, source: proposal && proposalSource(bytes, proposal) };
  }
  const { plain } = yield* file.neededData();
  const shapes = plain instanceof NrbfData ? plain.levels.flatMap(({ graph }) => graph.index.shapes.all) : [];
  return { isLayout: false, source: yield* classesSource(plain, shapes) };
}
