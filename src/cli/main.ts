import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import { parseOffset } from '../bytes/format';
import { DECODERS } from '../decoders/detect';
import { parseSampleRate } from '../decoders/mp3/sample-rate';
import { formNamed, WELL_KNOWN_FORMS } from '../decoders/strings/forms';
import { DEFAULT_RUNTIME, RUNTIMES } from '../dotnet/heap/runtimes';
import { causeOf } from '../node/system-errors';
import { at } from './at';
import { dump } from './dump';
import { info, scan } from './info';
import { type CommonOptions, Exit, noteOutcome, withFile } from './input';
import { size } from './size';
import { strings } from './strings';
import { complain, flush, run, write } from './terminal';

const FORM_HELP =
  `${WELL_KNOWN_FORMS.map(([alias]) => alias).join(', ')}, or PREFIX-UNIT-ENCODING[-nul] from ` +
  '7bit|u8|u16le|u16be|u32le|u32be, bytes|chars and utf8|windows1252|utf16le|utf16be';

function wholeNumber(text: string): number {
  const value = parseOffset(text);
  if (value === undefined) throw new InvalidArgumentError('Give a whole number, in decimal or as 0x hex.');
  return value;
}

function sampleRate(text: string): number {
  const value = parseSampleRate(text);
  if (value === undefined) throw new InvalidArgumentError('Give a rate such as 44100 or 44.1k.');
  return value;
}

function stringForm(text: string): string {
  if (!formNamed(text)) throw new InvalidArgumentError(`Give ${FORM_HELP}.`);
  return text;
}

const program = new Command('bytelens')
  .description('Shows what every byte means in BinaryFormatter (NRBF) data, MP3 files and length-prefixed strings.')
  .version(version)
  .option('--json', 'print one JSON value a line')
  .addOption(
    new Option('--as <format>', 'decode as this format, whatever the content looks like').choices(
      DECODERS.map(({ format }) => format),
    ),
  )
  .configureHelp({ showGlobalOptions: true })
  .addHelpText(
    'after',
    '\nA file named - is standard input.\nExit status: 0 decoded; 1 damaged or refused; 2 wrong call or unreadable file.',
  )
  .exitOverride();

/** A command's own options together with the program's. */
const common = <T>(own: T): T & CommonOptions => ({ ...program.opts<CommonOptions>(), ...own });

program
  .command('info <file...>')
  .description('summarize each file')
  .option('--verify', "check an MP3's CRC of its audio however large it is")
  .action((files: string[], options: { verify?: boolean }) => info(files, common(options)));
program
  .command('dump <file>')
  .description('print the record tree')
  .option('--depth <n>', 'stop at this depth; the top rows are at 0', wholeNumber)
  .action((file: string, options: { depth?: number }) => dump(file, common(options)));
program
  .command('at')
  .description('explain one byte')
  .argument('<file>')
  .argument('<offset>', 'decimal or 0x hex', wholeNumber)
  .option('--layer <n>', 'count the offset inside this many wrappers', wholeNumber)
  .action((file: string, offset: number, options: { layer?: number }) => at(file, offset, common(options)));
program
  .command('strings <file>')
  .description('list length-prefixed strings')
  .option('--form <form>', FORM_HELP, stringForm)
  .option('--min <n>', 'only strings of at least this many characters', wholeNumber)
  .action((file: string, options: { form?: string; min?: number }) => strings(file, common(options)));
program
  .command('scan <dir>')
  .description('list the MPEG audio files under a folder')
  .option('--below <hz>', 'only files with a frame below this sample rate, such as 44100 or 44.1k', sampleRate)
  .action((folder: string, options: { below?: number }) => scan(folder, common(options)));
program
  .command('size <file>')
  .description('say why the file is this big, and what it costs in memory')
  .addOption(
    new Option('--runtime <name>', 'the runtime for the heap estimate')
      .choices(RUNTIMES.map(({ name }) => name))
      .default(DEFAULT_RUNTIME.name),
  )
  .action((file: string, options: { runtime: string }) => size(file, common(options)));
program
  .command('export <file>')
  .description('print the data as JSON, one document a stream')
  .option('--compact', 'put each document on one line')
  .action((file: string, own: { compact?: boolean }) => {
    const options = common(own);
    withFile(file, { format: options.as }, (opened) =>
      run(opened.exportJson(write, { compact: options.compact ?? options.json })),
    );
  });
program
  .command('text <file>')
  .description('print a stable text form, for diff and git')
  .action((file: string) => {
    // Git abandons a diff whose converter fails, and the text itself names any damage.
    withFile(file, { format: common({}).as }, (opened) => run(opened.comparisonText(write)), {
      listsProblems: true,
      failsOnDamage: false,
    });
  });

try {
  program.parse();
  flush();
} catch (error) {
  if (!(error instanceof CommanderError)) complain(causeOf(error));
  if (!(error instanceof CommanderError) || error.exitCode !== 0) noteOutcome(Exit.Unusable);
}
