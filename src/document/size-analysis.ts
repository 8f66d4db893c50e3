import { byteSize, plural } from '../bytes/format';
import type { Task } from '../bytes/task';
import type { Data } from '../data/value';
import { hasError } from '../decode/problems';
import { AUTOMATIC, type Runtime, runtimeNamed } from '../dotnet/heap/runtimes';
import type { Format } from '../formats/format';
import { SourceLayout } from '../formats/layout/csharp/source-layout';
import { LayoutDecoding } from '../formats/layout/decoding';
import { LayoutSize } from '../formats/layout/size';
import { Mp3Decoding } from '../formats/mp3/decoding';
import { ranked } from '../formats/nrbf/advice/advise';
import { NrbfDecoding } from '../formats/nrbf/decoding';
import { likelyRuntime } from '../formats/nrbf/heap/likely-runtime';
import type { PlaceListener } from '../formats/nrbf/size/crowd';
import { memoryForSizes } from '../formats/nrbf/size/memory-need';
import { NrbfSize } from '../formats/nrbf/size/nrbf-size';
import { StringsDecoding } from '../formats/strings/decoding';
import { gzipAdvice, gzipSize, type GzipSize } from '../size/advice/gzip';
import { mp3Parts, stringParts } from '../size/other-sizes';
import {
  type Measure,
  noBytes,
  type OtherFormat,
  type SizeFindings,
  type SizeReport,
  type Tile,
  type Zoom,
} from '../size/report';
import { serializedSizes } from '../size/serializers/serialized-sizes';
import type { Content } from './content';

const PAYLOAD_NAMES: Partial<Record<Format, string>> = { mp3: 'audio', strings: 'text', text: 'text' };

/** Answers for a fully indexed file of any format, and keeps what is costly to work out again. */
export class SizeAnalysis {
  private nrbf?: NrbfSize;
  private layout?: LayoutSize;
  private gzip?: GzipSize;

  constructor(private readonly content: Content) {}

  /** What a report will take that is not yet taken, where that is known ahead. */
  get memoryNeeded(): number {
    const { decoding } = this.content;
    return decoding instanceof NrbfDecoding && !this.nrbf ? memoryForSizes(decoding.records) : 0;
  }

  *report(runtime: Runtime): Task<SizeReport> {
    const { content } = this;
    const format = content.decoding?.format ?? 'unknown';
    const bytes = content.bytes.length;
    const findings = yield* this.findings(runtime);
    const gzip = yield* this.gzipSize();
    // Only a file that is the user's own stream is the user's to compress.
    const isResources = content.decoding instanceof NrbfDecoding && content.decoding.hasNames;
    const amount = (part: number): string => (bytes < 1e6 ? plural(part, 'byte') : byteSize(part));
    const headline =
      bytes === 0
        ? 'The file is empty.'
        : format === 'unknown'
          ? `${byteSize(bytes)} of a format that ByteLens does not know.`
          : `${amount(bytes)} ${bytes === 1 ? 'holds' : 'hold'} ${amount(findings.categories.payload - (findings.markupBytes ?? 0))} of ${PAYLOAD_NAMES[format] ?? 'data'}.`;
    return {
      ...findings,
      format,
      headline,
      bytes,
      storedBytes: content.layers[0].bytes.length,
      wrappers: content.layers.flatMap((layer) => layer.wrapper?.name ?? []),
      damaged: hasError(content.problems()),
      advice: ranked(
        [...findings.advice, ...(isResources ? [] : gzipAdvice(content, gzip))],
        bytes,
        findings.heap?.bytes ?? 0,
      ),
    };
  }

  /** Absent until there is a report on an NRBF file. */
  *tile(measure: Measure, zoom?: Zoom): Task<Tile | undefined> {
    return this.nrbf && (yield* this.nrbf.tile(measure, zoom));
  }

  /** Tells the listener of each object or value in a tile of many. */
  *listPlaces(tile: Required<Zoom>, listener: PlaceListener): Task<void> {
    const { decoding } = this.content;
    if (decoding instanceof NrbfDecoding) yield* (yield* this.measured(decoding)).listPlaces(tile, listener);
  }

  /** None for data that is no .NET objects. */
  *otherFormats(data: Data): Task<OtherFormat[]> {
    if (!(this.content.decoding instanceof NrbfDecoding || this.content.decoding instanceof LayoutDecoding)) return [];
    const { bytes, method } = yield* this.gzipSize();
    return [
      {
        id: 'gzip',
        name: `This ${this.content.decoding instanceof NrbfDecoding ? 'stream' : 'file'} in gzip`,
        bytes,
        assumes: `The default level, ${method}.`,
        doubts: [],
      },
      ...(yield* serializedSizes(data)),
    ];
  }

  private *gzipSize(): Task<GzipSize> {
    return (this.gzip ??= yield* gzipSize(this.content.bytes));
  }

  private *measured(decoding: NrbfDecoding): Task<NrbfSize> {
    if (this.nrbf) return this.nrbf;
    const nrbf = new NrbfSize(decoding);
    yield* nrbf.measure();
    this.nrbf = nrbf;
    return nrbf;
  }

  private *findings(runtime: Runtime): Task<SizeFindings> {
    const { decoding, bytes } = this.content;
    if (decoding instanceof NrbfDecoding) return yield* (yield* this.measured(decoding)).report(runtime);
    if (decoding instanceof LayoutDecoding && decoding.layout instanceof SourceLayout) {
      if (!this.layout) {
        const layout = new LayoutSize(decoding, decoding.layout, bytes.length);
        yield* layout.measure();
        this.layout = layout;
      }
      return this.layout.report(runtime);
    }
    let parts: SizeReport['parts'] = [{ name: 'Not decoded', role: 'other', bytes: bytes.length }];
    if (decoding instanceof Mp3Decoding) parts = yield* mp3Parts(bytes, decoding);
    else if (decoding instanceof StringsDecoding) parts = yield* stringParts(decoding);
    else if (decoding?.format === 'text') parts = [{ name: 'Text', role: 'payload', bytes: bytes.length }];
    const categories = noBytes();
    for (const part of parts) categories[part.role] += part.bytes;
    return { categories, parts, types: [], members: [], holders: [], duplicateStrings: [], findings: [], advice: [] };
  }
}

/** A name, or AUTOMATIC for the runtime that the file points to. */
export function runtimeFor({ decoding }: Content, name?: string): Runtime {
  const likely = name === AUTOMATIC && decoding instanceof NrbfDecoding ? likelyRuntime(decoding.records) : undefined;
  return likely?.runtime ?? runtimeNamed(name);
}
