import { execFileSync } from 'node:child_process';
import { closeSync, existsSync, linkSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { NrbfWriter, orderArray, smallObjects, word, wordDictionary } from '../support/nrbf-writer';

export const INPUTS = join(tmpdir(), 'bytelens-bench');

/** Makes the file unless an earlier run has. */
function input(name: string, fill: (write: (chunk: Buffer) => void) => void): string {
  const path = join(INPUTS, name);
  if (existsSync(path)) return path;
  mkdirSync(INPUTS, { recursive: true });
  const handle = openSync(`${path}.partial`, 'w');
  fill((chunk) => writeFileSync(handle, chunk));
  closeSync(handle);
  renameSync(`${path}.partial`, path);
  return path;
}

export const objectsFile = (count: number) =>
  input(`objects-${count}.bin`, (write) => smallObjects(new NrbfWriter(write), count));
export const ordersFile = (count: number) =>
  input(`orders-${count}.bin`, (write) => orderArray(new NrbfWriter(write), count));
export const dictionaryFile = (count: number) =>
  input(`dictionary-${count}.bin`, (write) => wordDictionary(new NrbfWriter(write), count));

/** A minute from LAME with no Xing frame, repeated. */
export const mp3File = (megabytes: number) =>
  input(`vbr-${megabytes}.mp3`, (write) => {
    const sound = 'aevalsrc=0.2*sin(2*PI*220*t)+0.5*(random(0)-0.5)*pow(sin(t*1.1)\\,2):s=44100:d=60';
    const wave = execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', sound, '-ac', '2', '-f', 'wav', '-'], {
      maxBuffer: 1 << 26,
    });
    const minute = execFileSync('lame', ['--quiet', '-t', '-V', '0', '-', '-'], { input: wave, maxBuffer: 1 << 26 });
    for (let written = 0; written < megabytes * 1e6; written += minute.length) write(minute);
  });

/** What BinaryWriter makes of records of an Int32 and a string of one to three words. */
export const stringsFile = (megabytes: number) =>
  input(`strings-${megabytes}.dat`, (write) => {
    const writer = new NrbfWriter(write);
    for (let i = 0; writer.length < megabytes * 1e6; i++)
      writer.i32(Math.imul(i, 0x9e3779b1)).text(Array.from({ length: 1 + (i % 3) }, (_, n) => word(i + n)).join(' '));
    writer.bytes();
  });

/** The rows of peer/Rows.cs, at about 30 bytes each. */
export const rowsFile = (count: number) =>
  input(`rows-${count}.dat`, (write) => {
    const writer = new NrbfWriter(write).i32(count);
    const rest = Buffer.alloc(17);
    for (let i = 0; i < count; i++) {
      rest.writeDoubleLE((i % 100_000) / 100);
      rest[8] = i & 1;
      rest.writeBigInt64LE(638_000_000_000_000_000n + BigInt(i) * 70_001n, 9);
      writer
        .i32(i)
        .text(word(i))
        .u8(...rest);
    }
    writer.bytes();
  });

/** Links to one MP3 file of 4 MB, a hundred to a folder. */
export function mp3Folder(files: number): string {
  const folder = join(INPUTS, `songs-${files}`);
  for (let i = 0; i < files; i++) {
    const path = join(folder, String(Math.floor(i / 100)), `${i}.mp3`);
    mkdirSync(dirname(path), { recursive: true });
    if (!existsSync(path)) linkSync(mp3File(4), path);
  }
  return folder;
}
