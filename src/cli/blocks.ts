import { shorten, visible } from '../bytes/format';
import type { Block } from '../size/outline';
import { styled, writeLine, writeTable } from './terminal';
const WIDTH = 100;

export function writeBlocks(blocks: Block[]): void {
  blocks.forEach((block, i) => {
    if (i > 0 && block.kind !== 'code') writeLine();
    writeBlock(block);
  });
}

function writeBlock(block: Block): void {
  switch (block.kind) {
    case 'heading':
      return writeLine(styled(block.text, 'bold'));
    case 'paragraph':
      return writeWrapped(block.text, '', '');
    case 'code':
      return block.text.split('\n').forEach((line) => writeLine(`      ${styled(visible(line), 'cyan')}`));
    case 'list':
      return block.items.forEach((item) => writeWrapped(item, '  - ', '    '));
    case 'table':
      return writeTable([block.head, ...block.rows.map((row) => row.map((cell) => shorten(cell, 60)))], {
        textColumns: block.textColumns,
        hasHead: true,
      });
  }
}

function writeWrapped(text: string, firstIndent: string, indent: string): void {
  const lines = visible(text).match(new RegExp(`\\S.{0,${WIDTH - indent.length - 1}}(?= |$)|\\S+`, 'g')) ?? [];
  lines.forEach((line, i) => writeLine((i === 0 ? firstIndent : indent) + line));
}
