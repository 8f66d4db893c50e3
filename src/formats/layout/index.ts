// A file that was written field by field, read as the user's C# types declare it. Detection cannot find this format, so
// it is not in the list: each layout is a format of its own.
import { Bytes } from '../../bytes/bytes';
import { completed, type Task } from '../../bytes/task';
import type { LayoutRequest } from '../../dotnet/csharp/layout-request';
import { DataSize } from '../../size/data/data-size';
import type { SizeProvider } from '../../size/provider';
import type { DataContext, DecodedData, Decoding, Format } from '../format';
import { SourceLayout } from './csharp/source-layout';
import { LayoutHeap } from './heap';
import { LayoutFile } from './layout-file';
import { proposeRows } from './proposal/propose';
import { proposalSource } from './proposal/write-proposal';

const ID = 'layout';
const TITLE = 'Layout';

export function layoutFormat(request: LayoutRequest): Format {
  const layout = new SourceLayout(request);
  const fault = layout.root.kind === 'fault' ? layout.root.message : undefined;
  return { id: ID, title: TITLE, fault, open: ({ bytes }) => new LayoutDecoding(bytes, layout) };
}

/** The C# of a layout for a file of repeating rows. Absent where no rows are found. */
export function* proposeLayout(bytes: Bytes): Task<string | undefined> {
  const proposal = yield* proposeRows(bytes);
  return proposal && proposalSource(bytes, proposal);
}

class LayoutDecoding extends LayoutFile implements Decoding {
  readonly format = ID;
  readonly title = TITLE;
  readonly adjustableBy = 'layout';

  constructor(
    bytes: Bytes,
    private readonly source: SourceLayout,
  ) {
    super(bytes, source);
  }

  data({ layer }: DataContext): Task<DecodedData> {
    return completed({ plain: this.values(layer) });
  }

  size(layer: number): SizeProvider {
    return new DataSize(this.values(layer), {
      objectsIn: 'file',
      framing: { name: 'Counts', meaning: 'Counts, lengths, padding, and the flags of Nullables' },
      rest: 'Bytes after the end of the layout',
      heap: new LayoutHeap(this.source),
    });
  }
}
