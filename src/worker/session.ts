import { Bytes } from '../bytes/bytes';
import { messageOf } from '../bytes/errors';
import { shorten, visible } from '../bytes/format';
import { SourceInFlux } from '../bytes/source';
import { finish, type Progress, type Task } from '../bytes/task';
import type { Hit } from '../data/hit';
import { type TableChoice, tablesNear } from '../data/table/candidates';
import { describeEncoding } from '../decode/text-sniffing';
import { bookmarkBytes, findBookmark, findRows } from '../document/bookmarks';
import type { BinaryDocument } from '../document/document';
import type { OpenData } from '../document/open-data';
import { runtimeFor } from '../document/size-analysis';
import { type DocumentEvents, type Job, MAX_HITS, type Queries, type Search, type Summary } from '../document/types';
import { stringsAt } from '../formats';
import type { Jobs } from './jobs';
import { requireMemoryForSizes } from './memory';

/** Thrown to end a search at MAX_HITS. */
class EnoughHits extends Error {}

// Text from the file is cut to these many characters before it is sent to the editor.
const MAX_FACT_LENGTH = 300;
const MAX_PROBLEM_LENGTH = 600;
const MAX_HIT_LENGTH = 200;

const SEARCHED: Progress = { label: 'Searching', fraction: 1 };

/** A document that indexes itself in the background while it answers the editor. */
export class Session {
  readonly queries: Queries;
  private readonly indexing: Task<void>;
  private readonly indexed: Promise<void>;
  /** Settles `indexed`. Absent once it has. */
  private settle?: { resolve(): void; reject(error: unknown): void };
  private isIndexingWanted = false;
  private isRead = false;
  private isChecked = false;
  /** A webview that was hidden asks again for what it had found. */
  private lastSearch?: { key: string; hits: Hit[]; stoppedEarly: boolean };
  private tables: TableChoice[] = [];
  private isDriving = false;
  private progress?: Progress;

  constructor(
    readonly file: BinaryDocument,
    private readonly jobs: Jobs,
    private readonly events: DocumentEvents,
  ) {
    const { content } = file;
    this.indexing = this.read();
    this.indexed = new Promise((resolve, reject) => {
      this.settle = { resolve, reject };
    });
    this.indexed.catch((error) => events.failed(messageOf(error), error instanceof SourceInFlux));
    this.queries = {
      summary: () => this.summary(),
      setIndexing: (running) => this.setIndexing(running),
      rows: ({ tree, key }) => file.tree(tree).rows(key),
      firstOpen: (tree) => file.tree(tree).firstOpen(),
      locate: (job, tree, place) => this.run(job, () => file.locate(tree, place)),
      keysTo: (job, target) => this.whenIndexed(job, () => file.keysTo(target)),
      migrateKeys: (keys) => file.migrateKeys(keys),
      bookmarkBytes: (job, place, key) => this.run(job, () => bookmarkBytes(file, place, key)),
      findBookmark: (job, bookmark) => this.whenIndexed(job, () => findBookmark(file, bookmark)),
      findRows: (job, bookmarks) => this.whenIndexed(job, () => findRows(file, bookmarks)),
      expandAll: ({ tree, key }, maxRows) => file.tree(tree).expansion(key, maxRows),
      measure: (job) => this.measure(job),
      rowPicture: (row) => finish(file.rowPicture(row)),
      table: (job, ...args) => this.withData(job, ({ tables }) => tables.describe(...args)),
      tableRows: (job, ...args) => this.withData(job, ({ tables }) => tables.rows(...args)),
      cellTarget: (job, ...args) => this.withData(job, ({ tables }) => tables.target(...args)),
      cellAt: (job, ...args) => this.withData(job, ({ tables }) => tables.cellAt(...args)),
      positionOfRow: (job, ...args) => this.withData(job, ({ tables }) => tables.positionOf(...args)),
      figures: (job, ...args) => this.withData(job, ({ tables }) => tables.figures(...args)),
      page: (place) => file.page(place),
      bytes: (slice) => new Bytes(finish(file.sourceOf(slice))).slice(0, Infinity),
      byteTooltip: (layer, offset, runtime) => file.byteTooltip(layer, offset, runtime),
      rowTooltip: (row, runtime) => file.rowTooltip(row, runtime),
      dataPathOf: (job, subject) => this.run(job, () => file.dataPathOf(subject)),
      rowText: (row) => file.rowText(row),
      search: (job, search) => this.search(job, search),
      size: (job, runtime) =>
        this.whenIndexed(job, () => {
          requireMemoryForSizes(file.sizes.memoryNeeded, jobs.freeMemory);
          return file.sizes.report(runtimeFor(content, runtime));
        }),
      otherFormats: (job) => this.whenIndexed(job, () => file.otherFormats()),
      tile: (job, ...args) => this.whenIndexed(job, () => file.sizes.tile(...args)),
      stringsAt: (layer, offset) => stringsAt(content.layers[layer].bytes, offset),
      timeline: () => content.decoding?.audio?.timeline(content.innermost),
      secondsAt: (offset) => content.decoding?.audio?.secondsFrom(offset),
      audio: (offset) => content.decoding?.audio?.clipFrom(offset),
      cancel: (job) => jobs.cancel(job),
    };
    this.setIndexing(true);
  }

  /** Runs a task that needs only what has been indexed so far. */
  run<T>(job: Job, start: () => Task<T>): Promise<T | undefined> {
    return this.jobs.run(job, start, (progress) => this.events.progressed(job, progress, []));
  }

  /** Runs a task that needs the whole index, and resumes indexing if it was stopped. */
  whenIndexed<T>(job: Job, start: () => Task<T>, takeHits = (): Hit[] => []): Promise<T | undefined> {
    this.setIndexing(true);
    return this.jobs.run(job, start, (progress) => this.events.progressed(job, progress, takeHits()), this.indexed);
  }

  withData<T>(job: Job, start: (data: OpenData) => Task<T>): Promise<T | undefined> {
    const { file } = this;
    return this.whenIndexed(job, function* () {
      return yield* start(yield* file.neededData());
    });
  }

  private *read(): Task<void> {
    yield* this.file.content.read();
    const data = yield* this.file.openData();
    this.isChecked = yield* this.file.checkData();
    if (data?.isQuickToMeasure) yield* data.measure();
    this.tables = data ? tablesNear(data.plain.root) : [];
    this.isRead = true;
  }

  private async measure(job: Job): Promise<true | undefined> {
    await this.withData(job, (data) => {
      requireMemoryForSizes(data.memoryToMeasure, this.jobs.freeMemory);
      return data.measure();
    });
    this.events.changed(this.summary());
    return this.file.data?.hasSizes || undefined;
  }

  private summary(): Summary {
    const { layers, decoding, options } = this.file.content;
    const { isRead: complete, tables } = this;
    const data = complete ? this.file.data : undefined;
    const title = decoding?.title ?? 'Reading';
    return {
      state: this.state(),
      progress: complete ? undefined : this.progress,
      format: decoding?.format,
      title,
      isChosen: options.format !== undefined || options.layout !== undefined,
      layers: layers.map(({ bytes, wrapper }) => ({ name: wrapper?.name ?? title, length: bytes.length })),
      container: decoding?.container,
      guess: decoding?.guess,
      showsOnly: decoding?.showsOnly,
      adjustableBy: decoding?.adjustableBy,
      suggestedForm: decoding?.suggestedForm,
      suggestedCodePage: decoding?.suggestedCodePage,
      hasData: complete ? data !== undefined : decoding?.data !== undefined && !decoding.showsOnly,
      tables,
      hasSizes: data?.hasSizes ?? false,
      hasRoles: decoding?.hasRoles ?? false,
      audioCaptions: decoding?.audio?.captions().map((line) => visible(shorten(line, MAX_FACT_LENGTH))),
      textEncoding: decoding?.text && describeEncoding(decoding.text),
      facts: decoding?.summary().map(([label, value]) => [label, visible(shorten(value, MAX_FACT_LENGTH))]) ?? [],
      problems: this.file.content
        .problems()
        .map((problem) => ({ ...problem, message: visible(shorten(problem.message, MAX_PROBLEM_LENGTH)) })),
    };
  }

  private state(): Summary['state'] {
    if (this.isRead) return 'done';
    return this.isIndexingWanted ? 'reading' : 'paused';
  }

  private setIndexing(running: boolean): void {
    this.isIndexingWanted = running;
    if (running && !this.isDriving && this.settle) void this.driveIndexing();
  }

  private async driveIndexing(): Promise<void> {
    const report = (progress: Progress): void => {
      this.progress = progress;
      this.events.changed(this.summary());
    };
    this.isDriving = true;
    try {
      await this.jobs.drive(this.indexing, report, () => this.isIndexingWanted);
      this.events.changed(this.summary());
      if (!this.isRead) return;
      this.settle?.resolve();
      this.settle = undefined;
      await this.verifyRest();
    } catch (error) {
      this.settle?.reject(error);
      this.settle = undefined;
    } finally {
      this.isDriving = false;
    }
  }

  /** The checks of a large file run after it is indexed, so that nothing waits for them. */
  private async verifyRest(): Promise<void> {
    const { file, isChecked } = this;
    const checksums = file.content.decoding?.verify?.(Infinity);
    if (!checksums && isChecked) return;
    function* verify(): Task<void> {
      if (checksums) yield* checksums;
      if (!isChecked) yield* file.checkData(Infinity);
    }
    await this.jobs.run('verify', verify, () => {});
    this.events.changed(this.summary());
  }

  private async search(job: Job, search: Search): Promise<{ stoppedEarly: boolean } | undefined> {
    const key = JSON.stringify(search);
    if (this.lastSearch?.key === key) {
      this.events.progressed(job, SEARCHED, this.lastSearch.hits);
      return { stoppedEarly: this.lastSearch.stoppedEarly };
    }
    const hits: Hit[] = [];
    let found = 0;
    let sent = 0;
    const onHit = (hit: Hit): void => {
      found++;
      if (found > MAX_HITS) throw new EnoughHits();
      hits.push({
        ...hit,
        label: visible(shorten(hit.label, MAX_HIT_LENGTH)),
        detail: visible(shorten(hit.detail, MAX_HIT_LENGTH)),
      });
    };
    const takeUnsent = (): Hit[] => {
      const newHits = hits.slice(sent);
      sent = hits.length;
      return newHits;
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
    const result = await this.whenIndexed(job, start, takeUnsent);
    this.events.progressed(job, SEARCHED, takeUnsent());
    if (result) this.lastSearch = { key, hits, ...result };
    return result;
  }
}
