import { Bytes } from '../bytes/bytes';
import { messageOf } from '../bytes/errors';
import { shorten, visible } from '../bytes/format';
import type { ByteSource, ByteStore } from '../bytes/source';
import type { Progress, Task } from '../bytes/task';
import { Content } from '../decoders/content';
import { Mp3Decoding } from '../decoders/mp3/decoding';
import { stringsAt } from '../decoders/strings/at-offset';
import { runtimeNamed } from '../dotnet/heap/runtimes';
import { clipFrom, timelineOf } from './audio';
import { BinaryDocument } from './document';
import type { Hit } from './find/hit';
import type { Jobs } from './jobs';
import {
  type DocumentEvents,
  type Job,
  MAX_HITS,
  type OpenOptions,
  type Queries,
  type Search,
  type Summary,
} from './types';

class EnoughHits extends Error {}

/** A document that indexes itself in the background while it answers the editor. */
export class Session {
  readonly queries: Queries;
  private readonly indexing: Task<void>;
  private readonly indexed: Promise<void>;
  private settle?: { resolve(): void; reject(error: unknown): void };
  private wanted = false;
  private driving = false;
  private progress?: Progress;

  constructor(
    readonly file: BinaryDocument,
    private readonly jobs: Jobs,
    private readonly events: DocumentEvents,
  ) {
    const { content } = file;
    const mp3 = (): Mp3Decoding | undefined => (content.decoding instanceof Mp3Decoding ? content.decoding : undefined);
    this.indexing = content.read();
    this.indexed = new Promise((resolve, reject) => (this.settle = { resolve, reject }));
    this.indexed.catch((error) => events.failed(messageOf(error)));
    this.queries = {
      summary: () => this.summary(),
      setIndexing: (running) => this.setIndexing(running),
      rows: ({ tree, key }) => file.tree(tree).rows(key),
      firstOpen: (tree) => file.tree(tree).firstOpen(),
      locate: (job, tree, place) =>
        jobs.run(
          job,
          () => file.locate(tree, place),
          (progress) => events.progressed(job, progress, []),
        ),
      page: (place) => file.page(place),
      bytes: (slice) => new Bytes(file.sourceOf(slice)).slice(0, Infinity),
      byteTooltip: (layer, offset, runtime) => file.byteTooltip(layer, offset, runtime),
      rowTooltip: (row, runtime) => file.rowTooltip(row, runtime),
      rowText: (row) => file.rowText(row),
      search: (job, search) => this.search(job, search),
      size: (job, runtime) => this.whenIndexed(job, () => file.sizes.report(runtimeNamed(runtime))),
      tile: (zoom) => file.sizes.tile(zoom),
      placeOf: (record) => file.placeOf(record),
      stringsAt: (layer, offset) => stringsAt(content.layers[layer].bytes, offset),
      timeline: (decoding = mp3()) => decoding && timelineOf(decoding, content.innermost),
      audio: (offset, decoding = mp3()) => decoding && clipFrom(content.bytes, decoding, offset),
      cancel: (job) => jobs.cancel(job),
    };
    this.setIndexing(true);
  }

  /** Runs a task that needs the whole index, and resumes indexing if it was stopped. */
  whenIndexed<T>(job: Job, start: () => Task<T>, takeHits = (): Hit[] => []): Promise<T | undefined> {
    this.setIndexing(true);
    return this.jobs.run(job, start, (progress) => this.events.progressed(job, progress, takeHits()), this.indexed);
  }

  private summary(): Summary {
    const { layers, decoding, complete, options } = this.file.content;
    const title = decoding?.title ?? 'Reading';
    return {
      state: complete ? 'done' : this.wanted ? 'reading' : 'paused',
      progress: complete ? undefined : this.progress,
      format: decoding?.format,
      title,
      isChosen: options.format !== undefined,
      layers: layers.map(({ bytes, wrapper }) => ({ name: wrapper?.name ?? title, length: bytes.length })),
      container: decoding?.container,
      guess: decoding?.guess,
      suggestedForm: decoding?.suggestedForm,
      facts: decoding?.summary().map(([label, value]) => [label, visible(shorten(value, 300))]) ?? [],
      problems: this.file.content
        .problems()
        .map((problem) => ({ ...problem, message: visible(shorten(problem.message, 600)) })),
    };
  }

  private setIndexing(running: boolean): void {
    this.wanted = running;
    if (running && !this.driving && this.settle) void this.driveIndexing();
  }

  private async driveIndexing(): Promise<void> {
    const report = (progress: Progress): void => {
      this.progress = progress;
      this.events.changed(this.summary());
    };
    this.driving = true;
    try {
      await this.jobs.drive(this.indexing, report, () => this.wanted);
      this.events.changed(this.summary());
      if (!this.file.content.complete) return;
      this.settle?.resolve();
      this.settle = undefined;
      await this.verifyRest();
    } catch (error) {
      this.settle?.reject(error);
      this.settle = undefined;
    } finally {
      this.driving = false;
    }
  }

  /** Checksums over a large file run behind the index, so that nothing waits for them. */
  private async verifyRest(): Promise<void> {
    const { decoding } = this.file.content;
    const task = decoding?.verify?.(Infinity);
    if (!task) return;
    await this.jobs.run(
      'verify',
      () => task,
      () => {},
    );
    this.events.changed(this.summary());
  }

  private async search(job: Job, search: Search): Promise<{ stoppedEarly: boolean } | undefined> {
    const unsent: Hit[] = [];
    let found = 0;
    const onHit = (hit: Hit): void => {
      if (found++ === MAX_HITS) throw new EnoughHits();
      unsent.push({ ...hit, label: visible(shorten(hit.label, 200)), detail: visible(shorten(hit.detail, 200)) });
    };
    const { file } = this;
    function* start(): Task<{ stoppedEarly: boolean }> {
      try {
        yield* file.search(search, onHit);
      } catch (error) {
        if (!(error instanceof EnoughHits)) throw error;
      }
      return { stoppedEarly: found > MAX_HITS };
    }
    const result = await this.whenIndexed(job, start, () => unsent.splice(0));
    this.events.progressed(job, { label: 'Searching', fraction: 1 }, unsent);
    return result;
  }
}

export function* openDocument(
  source: ByteSource,
  options: OpenOptions,
  createStore?: () => ByteStore,
): Task<BinaryDocument> {
  let { isEncodedText } = options;
  for (const slice of options.slices ?? []) {
    const outer: Content = new Content(source, { createStore, isEncodedText });
    isEncodedText = false;
    if (slice.isDecoded) yield* outer.read();
    else if (slice.layer > 0) yield* outer.unwrap();
    source = new BinaryDocument(outer).sourceOf(slice);
  }
  return new BinaryDocument(new Content(source, { ...options, isEncodedText, createStore }));
}
