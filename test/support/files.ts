import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ByteSource, memorySource } from '../../src/bytes/source';
import { finish, type Task } from '../../src/bytes/task';
import type { Write } from '../../src/bytes/text-sink';
import type { ExportRequest } from '../../src/data/export';
import type { Hit } from '../../src/data/hit';
import { walk } from '../../src/decode/walk';
import { Content, type ContentOptions } from '../../src/document/content';
import { BinaryDocument } from '../../src/document/document';
import type { Row, Search } from '../../src/document/types';
import { runtimeNamed } from '../../src/dotnet/heap/runtimes';
import type { NrbfFile } from '../../src/formats/nrbf/records/nrbf-file';
import { ROOT } from '../vscode/harness/cache';

export const FIXTURES = join(ROOT, 'test/fixtures');
const PUBLIC = join(ROOT, '../shared/public');
export const PUBLIC_FILES = existsSync(PUBLIC) ? PUBLIC : undefined;

export const fixture = (name: string) => readFileSync(join(FIXTURES, name));
export const lines = (name: string) => fixture(name).toString().trimEnd().split('\n');
export const table = (name: string) =>
  lines(name)
    .slice(1)
    .map((line) => line.split('\t'));

export function fixtureNames(folder: string, pattern = /\.(bin|dat|mp3)$/): string[] {
  return readdirSync(join(FIXTURES, folder))
    .filter((name) => pattern.test(name))
    .map((name) => `${folder}/${name}`);
}

/** Joins bytes, byte values and Latin-1 text. */
export function bytesOf(...parts: (Uint8Array | number[] | string)[]): Buffer {
  return Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))),
  );
}

/** The same bytes for the same seed. */
export function noise(length: number, seed = 1): Buffer {
  const next = () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return mixed ^ (mixed >>> 14);
  };
  return Buffer.from(Uint8Array.from({ length }, next));
}

/** Opens a fixture by name, bytes or a source, and indexes it. */
export function open(input: string | Uint8Array | ByteSource, options: ContentOptions = {}): BinaryDocument {
  const data = typeof input === 'string' ? fixture(input) : input;
  const content = new Content(data instanceof Uint8Array ? memorySource(data) : data, options);
  finish(content.read());
  return new BinaryDocument(content);
}

export const facts = (file: BinaryDocument) => file.content.decoding!.facts!() as Record<string, unknown>;
export const messages = (file: BinaryDocument) =>
  file.content.problems().map((problem) => `${problem.severity} ${problem.offset}: ${problem.message}`);
export const nodes = (file: BinaryDocument, layer = file.content.innermost) =>
  [...walk(file.content.nodesOf(layer))].map(({ node }) => node);
export const nodeNamed = (file: BinaryDocument, name: string) =>
  nodes(file).find((node) => node.name.startsWith(name))!;
export const innermost = ({ content }: BinaryDocument) => Buffer.from(content.bytes.slice(0, Infinity));
export const streamNames = (file: BinaryDocument) =>
  Array.from({ length: facts(file).streams as number }, (_, i) => (file.content.decoding as NrbfFile).streamName(i));
export const sizeOf = (file: BinaryDocument, runtime?: string) => finish(file.sizes.report(runtimeNamed(runtime)));

export function gathered(produce: (write: Write) => Task<unknown>): string {
  let text = '';
  finish(produce((piece) => (text += Buffer.from(piece))));
  return text;
}

export const exported = (file: BinaryDocument, options: ExportRequest = { compact: true }) =>
  gathered((write) => file.export(options, write)).trimEnd();

export function rawBytes(file: BinaryDocument, path?: string): Buffer {
  const pieces: Uint8Array[] = [];
  finish(file.export({ form: 'raw', path }, (piece) => pieces.push(piece.slice())));
  return Buffer.concat(pieces);
}

export const plain = (file: BinaryDocument, path?: string) => exported(file, { form: 'plain', compact: true, path });

/** The row of Objects at a path. */
export function rowAt(file: BinaryDocument, path: string): Row {
  const keys = finish(file.keysTo(path));
  return file
    .tree('objects')
    .rows(keys.at(-2) ?? '')
    .find(({ key }) => key === keys.at(-1))!;
}

export const asText = (file: BinaryDocument) => gathered((write) => file.comparisonText(write));

export function hits(file: BinaryDocument, search: Search): Hit[] {
  const found: Hit[] = [];
  finish(file.search(search, (hit) => found.push(hit)));
  return found;
}

/** The save fixture with the first player's gold changed from 1746 to 9999. */
export function richerSave(): Buffer {
  const save = fixture('nrbf/game-save.dat');
  save.writeInt32LE(9999, save.indexOf(Buffer.from([0xd2, 0x06, 0, 0])));
  return save;
}

/** Parses JSON, keeping every digit of a plain number. */
export function parseExactly(json: string, reviver?: (key: string, value: unknown) => unknown) {
  return JSON.parse(
    json.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.]*([eE][-+]?\d+)?/g, (token, exponent) =>
      token[0] === '"' ? token : `"#${exponent ? Number(token) : token}"`,
    ),
    reviver,
  );
}
