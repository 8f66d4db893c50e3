import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { messageOf, Refusal } from '../bytes/errors';
import { hex } from '../bytes/format';
import { type ByteSource, SourceError, SourceInFlux } from '../bytes/source';
import { hasError } from '../decode/problems';
import { Content, type ContentOptions, type LayerProblem } from '../document/content';
import { BinaryDocument } from '../document/document';
import { openFile } from '../node/file-source';
import { OutputError } from '../node/output-error';
import { createStore } from '../node/spill-store';
import { causeOf, errorCode } from '../node/system-errors';
import { sleep } from '../node/waiting';
import { abandonOutput, interruptibly } from './output';
import { complain, PIPE_WAIT_MS, run } from './terminal';

const MAX_READ_ATTEMPTS = 20;
const READ_PAUSE_MS = 500;
const STDIN = 0;
const PIPE_BUFFER_BYTES = 1 << 20;

export const enum Exit {
  Decoded = 0,
  Damaged = 1,
  Unusable = 2,
}

export interface CommonOptions {
  json?: boolean;
  decodeAs: Pick<ContentOptions, 'format' | 'layout' | 'codePage'>;
}

/** The worst outcome so far becomes the exit status. */
export function noteOutcome(outcome: Exit): void {
  process.exitCode = Math.max(Number(process.exitCode ?? 0), outcome);
}

export function noteProblems(content: Content): void {
  if (hasError(content.problems())) noteOutcome(Exit.Damaged);
}

export function problemText({ severity, offset, layer, message }: LayerProblem): string {
  return `${severity} at ${hex(offset)}${layer > 0 ? ` in layer ${layer}` : ''}: ${message}`;
}

/** Opens and indexes a file for `use`. Whatever goes wrong is reported and sets the exit status. */
export function withFile(
  path: string,
  options: ContentOptions,
  use: (file: BinaryDocument) => void,
  { listsProblems = false, indexes = true, failsOnDamage = true, isOneOfMany = false } = {},
): void {
  const cleanUps: (() => void)[] = [];
  try {
    const content = retryWhileInFlux(path, () => {
      const attempt = new Content(openSource(path, cleanUps), { ...options, name: path, createStore });
      cleanUps.push(() => attempt.dispose());
      interruptibly(() => run<unknown>(indexes ? attempt.read() : attempt.open()));
      return attempt;
    });
    try {
      interruptibly(() => use(new BinaryDocument(content)));
    } finally {
      if (failsOnDamage) noteProblems(content);
      if (!listsProblems) for (const problem of content.problems()) complain(`${path}: ${problemText(problem)}`);
    }
  } catch (error) {
    if (error instanceof OutputError) throw error;
    if (!isOneOfMany) abandonOutput();
    complain(`${path}: ${errorCode(error) ? `It cannot be used: ${causeOf(error)}.` : messageOf(error)}`);
    const isBeyondLimit = error instanceof Refusal || (error instanceof RangeError && !errorCode(error));
    noteOutcome(isBeyondLimit ? Exit.Damaged : Exit.Unusable);
  } finally {
    for (const cleanUp of cleanUps) cleanUp();
  }
}

/** Starts over while the file's own program is saving it. Nothing has been printed by then. */
function retryWhileInFlux<T>(path: string, read: () => T): T {
  for (let tries = 1; ; tries++) {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof SourceInFlux) || tries === MAX_READ_ATTEMPTS) throw error;
      if (tries === 1) complain(`${path}: Another program is working on this file. Waiting for it…`);
      sleep(READ_PAUSE_MS);
    }
  }
}

function openSource(path: string, cleanUps: (() => void)[]): ByteSource {
  const stats = path === '-' ? undefined : statSync(path, { throwIfNoEntry: false });
  if (path !== '-' && !stats?.isFIFO() && !stats?.isSocket()) {
    if (stats?.isCharacterDevice() || stats?.isBlockDevice())
      throw new SourceError('It is a device: pipe a part of it to "-" instead.');
    return openFile(path);
  }
  // A pipe cannot be read at an offset, so it is copied first.
  const store = createStore();
  const handle = path === '-' ? STDIN : openSync(path, 'r');
  cleanUps.push(() => store.dispose());
  if (handle !== STDIN) cleanUps.push(() => closeSync(handle));
  const buffer = new Uint8Array(PIPE_BUFFER_BYTES);
  for (;;) {
    const length = readSome(handle, buffer);
    if (length === 0) return store;
    store.append(buffer.subarray(0, length));
  }
}

function readSome(handle: number, buffer: Uint8Array): number {
  for (;;) {
    try {
      return readSync(handle, buffer);
    } catch (error) {
      if (errorCode(error) === 'EOF') return 0;
      if (errorCode(error) !== 'EAGAIN') throw error;
      sleep(PIPE_WAIT_MS);
    }
  }
}
