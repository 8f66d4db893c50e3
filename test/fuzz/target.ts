import { askAboutSource, askForCSharp, loadReader, openAs } from '../support/csharp';
import { fixture, open } from '../support/files';
import { askByText, exercise } from '../support/invariants';

const FORMATS = [undefined, undefined, 'nrbf', 'mp3', 'strings'] as const;
const LAYOUTS = fixture('csharp/Layouts.cs').toString();
const SAVE = fixture('csharp/Save.dat');
const asked = ['nrbf/game-save.dat', 'data/dataset-binary.bin'].map((name) => open(name));

const TARGETS: Record<string, (data: Buffer) => void> = {
  // The length picks the format, so that a seed file is a valid input as it stands.
  files: (data) => exercise(open(data, { format: FORMATS[data.length % FORMATS.length], pageSize: 512 })),
  typed: (data) => asked.forEach((file) => askByText(file, data.toString())),
  source: (data) => askAboutSource(data.toString(), SAVE),
  rows(data) {
    exercise(openAs(data, LAYOUTS, data.length % 2 ? 'Save' : 'Foreign'));
    askForCSharp(open(data));
  },
};

export async function fuzz(data: Buffer): Promise<void> {
  await loadReader();
  TARGETS[process.env.FUZZ_TARGET!](data);
}
