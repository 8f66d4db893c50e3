import { byteSize, plural } from '../bytes/format';
import type { Task } from '../bytes/task';
import type { OnHit } from '../data/hit';
import type { Data } from '../data/value';
import { hasError } from '../decode/problems';
import { AUTOMATIC, type Runtime, runtimeNamed } from '../dotnet/heap/runtimes';
import { gzipAdvice, type GzipSize, gzipSize } from '../size/advice/gzip';
import { ranked } from '../size/advice/ranking';
import type { SizeProvider } from '../size/provider';
import type { Measure, OtherFormat, SizeFindings, SizeReport, Subject, Tile, Zoom } from '../size/report';
import { serializedSizes } from '../size/serializers/serialized-sizes';
import { Content } from './content';

const COMPRESSION = /gzip|zlib|deflate|zip/;
/** Up to this size the headline gives exact bytes. */
const MAX_EXACT_BYTES = 1e6;

/** The size report of a fully indexed file of any format. It keeps what is costly to work out again. */
export class SizeAnalysis {
  private cachedProvider?: SizeProvider;
  private gzip?: GzipSize;

  constructor(private readonly content: Content) {}

  /** The further memory that a report will need, where that is known ahead. */
  get memoryNeeded(): number {
    return this.provider.memoryNeeded ?? 0;
  }

  *report(runtime: Runtime): Task<SizeReport> {
    const { content, provider } = this;
    const bytes = content.bytes.length;
    const findings = yield* provider.findings(runtime);
    const mayBeCompressed = !provider.isGenerated && !content.wrappers.some((name) => COMPRESSION.test(name));
    const compressing = mayBeCompressed ? gzipAdvice(bytes, yield* this.gzipSize(), provider.writerCode) : [];
    return {
      ...findings,
      format: content.formatId,
      headline: this.headline(findings),
      bytes,
      storedBytes: content.layers[0].bytes.length,
      wrappers: content.layers.flatMap((layer) => layer.wrapper?.name ?? []),
      damaged: hasError(content.problems()),
      advice: ranked([...findings.advice, ...compressing], bytes, findings.heap?.bytes ?? 0),
    };
  }

  *tile(measure: Measure, zoom?: Zoom): Task<Tile | null> {
    const task = this.provider.tile?.(measure, zoom);
    return (task && (yield* task)) ?? null;
  }

  *listInstances(subject: Subject, onHit: OnHit): Task<void> {
    yield* this.provider.listInstances?.(subject, onHit) ?? [];
  }

  /** None for data that is not a program's objects. */
  *otherFormats(data: Data): Task<OtherFormat[]> {
    const { objectsIn } = this.provider;
    if (!objectsIn) return [];
    const { bytes, method } = yield* this.gzipSize();
    const assumes = `The default level, ${method}.`;
    return [
      { id: 'gzip', name: `This ${objectsIn} in gzip`, bytes, assumes, doubts: [] },
      ...(yield* serializedSizes(data)),
    ];
  }

  private get provider(): SizeProvider {
    const { decoding, innermost } = this.content;
    if (!decoding) throw new Error('The file is still being opened.');
    this.cachedProvider ??= decoding.size(innermost);
    return this.cachedProvider;
  }

  private headline({ categories, markupBytes = 0 }: SizeFindings): string {
    const { bytes, decoding } = this.content;
    const { length } = bytes;
    if (length === 0) return 'The file is empty.';
    if (decoding?.showsOnly === 'bytes') return `${byteSize(length)} of a format that ByteLens does not know.`;
    const amount = (part: number): string => (length < MAX_EXACT_BYTES ? plural(part, 'byte') : byteSize(part));
    const payload = `${amount(categories.payload - markupBytes)} of ${this.provider.payloadName ?? 'data'}`;
    return `${amount(length)} ${length === 1 ? 'holds' : 'hold'} ${payload}.`;
  }

  private *gzipSize(): Task<GzipSize> {
    this.gzip ??= yield* gzipSize(this.content.bytes);
    return this.gzip;
  }
}

/** A name, or AUTOMATIC for the runtime that the file points to. */
export function runtimeFor({ decoding }: Content, name?: string): Runtime {
  const likely = name === AUTOMATIC ? decoding?.likelyRuntime?.() : undefined;
  return likely ?? runtimeNamed(name);
}
