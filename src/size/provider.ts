import type { Task } from '../bytes/task';
import type { OnHit } from '../data/hit';
import type { Runtime } from '../dotnet/heap/runtimes';
import {
  type Measure,
  noBytes,
  type SizeFindings,
  type SizeReport,
  type Subject,
  type Tile,
  type Zoom,
} from './report';

/** What a format says of its size. The rest of the report is the same for all formats. */
export interface SizeProvider {
  /** What the headline calls the payload, where that is not "data". */
  readonly payloadName?: string;
  /** Set where the data is a program's objects, which other serializers could write. It names the bytes, as in "This stream". */
  readonly objectsIn?: 'stream' | 'file';
  /** A tool writes this file, so the user cannot change how it is written. */
  readonly isGenerated?: boolean;
  /** The line of C# that writes the data to a stream called `gzip`. */
  readonly writerCode?: string;
  /** The further memory that a report will need, where that is known ahead. */
  readonly memoryNeeded?: number;
  findings(runtime: Runtime): Task<SizeFindings>;
  /** Call `findings` first: the heap's bytes are for the runtime that it was given. */
  tile?(measure: Measure, zoom?: Zoom): Task<Tile | undefined>;
  listInstances?(subject: Subject, onHit: OnHit): Task<void>;
}

/** For a format that only divides its bytes into parts. */
export function findingsOfParts(parts: SizeReport['parts']): SizeFindings {
  const categories = noBytes();
  for (const part of parts) categories[part.role] += part.bytes;
  return {
    categories,
    parts,
    types: [],
    members: [],
    holders: [],
    duplicateStrings: [],
    findings: [],
    advice: [],
    measures: [],
  };
}
