import { shorten, visible } from '../bytes/format';
import type { Block } from '../size/outline';
import { styled, writeLine, writeTable } from './terminal';

const LINE_WIDTH = 100;
const MAX_CELL_LENGTH = 60;

export function writeBlocks(blocks: Block[]): void {
  blocks.forEach((block, i) => {
    if (i > 0 && block.kind !== 'code') writeLine();
    writeBlock(block);
  });
}

function writeBlock(block: Block): void {
  switch (block.kind) {
    case 'heading':
      writeLine(styled(block.text, 'bold'));
      break;
    case 'paragraph':
      writeWrapped(block.text, '', '');
      break;
    case 'code':
      for (const line of block.text.split('\n')) writeLine(`      ${styled(visible(line), 'cyan')}`);
      break;
    case 'list':
      for (const item of block.items) writeWrapped(item, '  - ', '    ');
      break;
    case 'table': {
      const rows = block.rows.map((row) => row.map((cell) => shorten(cell, MAX_CELL_LENGTH)));
      writeTable([block.head, ...rows], { textColumns: block.textColumns, hasHead: true });
      break;
    }
  }
}

function writeWrapped(text: string, firstIndent: string, indent: string): void {
  // As many whole words as fit, or else one word that is longer than a line.
  const oneLine = new RegExp(`\\S.{0,${LINE_WIDTH - indent.length - 1}}(?= |$)|\\S+`, 'g');
  const lines = visible(text).match(oneLine) ?? [];
  lines.forEach((line, i) => writeLine((i === 0 ? firstIndent : indent) + line));
}
