import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Bytes } from '../bytes/bytes';
import { messageOf } from '../bytes/errors';
import type { Task } from '../bytes/task';
import { Content } from '../document/content';
import { FORMATS } from '../formats';
import { type AudioFacts, isNamedAs } from '../formats/format';
import { openFile } from './file-source';
import { OutputError } from './output-error';
import { identityOf, nameOf, systemPath } from './paths';
import { createStore } from './spill-store';
import { causeOf, errorCode } from './system-errors';

export interface ScanListener {
  /** `content` is open only during the call. */
  found(path: string, facts: AudioFacts, content: Content): void;
  unreadable(path: string, cause: string): void;
  /** A file that is named as MPEG audio and holds none. */
  notAudio(path: string, cause: string): void;
}

/** Finds the MPEG audio files under a folder; with `below`, those with any frame under that sample rate. */
export function* scanFolder(folder: string, below: number | undefined, listener: ScanListener): Task<void> {
  const attempt = function* (path: string, work: Task<void>): Task<void> {
    try {
      yield* work;
    } catch (error) {
      if (error instanceof OutputError) throw error;
      listener.unreadable(path, errorCode(error) ? `It cannot be read: ${causeOf(error)}.` : messageOf(error));
    }
  };
  const files: string[] = [];
  const visited = new Set<string>();
  const pending = [folder];
  function* list(path: string): Task<void> {
    const stats = statSync(systemPath(path), { bigint: true });
    if (stats.isFile()) files.push(path);
    const identity = stats.isDirectory() && identityOf(path, stats);
    if (!identity || visited.has(identity)) return;
    visited.add(identity);
    // Reversed, so that the stack gives the names back in order.
    for (const name of readdirSync(systemPath(path), 'buffer').map(nameOf).sort().reverse())
      pending.push(join(path, name));
    yield { label: `Listing ${path}`, fraction: 0 };
  }
  while (pending.length > 0) {
    const path = pending.pop()!;
    yield* attempt(path, list(path));
  }
  for (const [done, path] of files.entries()) {
    const progress = { label: path, fraction: done / files.length };
    yield progress;
    const work = attempt(path, examine(path, below, listener));
    try {
      while (!work.next().done) yield progress;
    } finally {
      work.return();
    }
  }
}

function* examine(path: string, below: number | undefined, listener: ScanListener): Task<void> {
  const source = openFile(path);
  const content = new Content(source, { name: path, createStore, verifiedBytes: 0 });
  try {
    if (!mayBeAudio(path, new Bytes(source))) return;
    yield* content.read();
    const facts = content.decoding?.audio?.facts();
    if (facts?.sampleRates.some((rate) => rate < (below ?? Infinity))) listener.found(path, facts, content);
    else if (!facts?.sampleRates.length) listener.notAudio(path, whyNotAudio(content));
  } finally {
    content.dispose();
  }
}

/** A file that is named as audio is searched to its end. Any other must start as audio. */
function mayBeAudio(path: string, bytes: Bytes): boolean {
  return FORMATS.some((format) => format.isAudio && (isNamedAs(format, path) || format.recognizes?.(bytes)));
}

function whyNotAudio(content: Content): string {
  const { decoding, wrappers } = content;
  const problem = content.problems().at(0)?.message;
  const found = decoding?.audio && problem ? problem : `It is: ${[...wrappers, decoding?.title].join(' › ')}.`;
  return `It holds no MPEG audio. ${found}`;
}
