import { hex } from '../../../bytes/format';
import type { Span } from '../../../bytes/span';
import type { Fields } from '../../../decode/fields';
import { Damage } from '../../../decode/problems';
import { itemCount } from '../../../dotnet/binary-reader';
import { Primitive, PRIMITIVE_NAMES } from '../../../dotnet/primitives';
import { primitiveDetails, primitiveLength } from './primitives';
import { RECORDS, RecordType } from './record-types';
import { primitiveValue } from './records';

/** [MS-NRBF] 2.2.1.1, lowest bit first. */
// prettier-ignore
const MESSAGE_FLAGS = [
  'NoArgs', 'ArgsInline', 'ArgsIsArray', 'ArgsInArray', 'NoContext', 'ContextInline', 'ContextInArray',
  'MethodSignatureInArray', 'PropertiesInArray', 'NoReturnValue', 'ReturnValueVoid', 'ReturnValueInline',
  'ReturnValueInArray', 'ExceptionInArray', '0x4000', 'GenericMethod',
];

export interface InlineValue extends Span {
  name: string;
  primitive: Primitive;
}

export interface MethodHead {
  flags: string[];
  values: InlineValue[];
  args?: InlineValue[];
}

/** [MS-NRBF] 2.2.3.2 and 2.2.3.4: what the array after the record holds, in order, by the flag that announces it. */
// prettier-ignore
const ARRAY_PARTS = new Map(Object.entries({
  ArgsInArray: 'Args', GenericMethod: 'GenericArguments', MethodSignatureInArray: 'MethodSignature',
  ReturnValueInArray: 'ReturnValue', ExceptionInArray: 'Exception', ContextInArray: 'CallContext',
  PropertiesInArray: 'Properties',
}));

export function arrayParts({ flags }: MethodHead): string[] {
  return [...ARRAY_PARTS].flatMap(([flag, name]) => (flags.includes(flag) ? name : []));
}

/** [MS-NRBF] 2.2.1.1: the flags of one category exclude each other, and some belong only to a call or a return. */
export function conflictingFlags({ flags }: MethodHead, type: RecordType): string | undefined {
  const conflicting = [/Args/, /Context/, /ReturnValue/]
    .map((category) => flags.filter((flag) => category.test(flag)))
    .find((set) => set.length > 1);
  if (conflicting) return `The flags ${conflicting.join(' and ')} exclude each other.`;
  const foreign = flags.find((flag) =>
    (type === RecordType.BinaryMethodCall ? /ReturnValue|Exception/ : /Method/).test(flag),
  );
  return foreign && `A ${RECORDS[type][0]} cannot have the flag ${foreign}.`;
}

/** [MS-NRBF] 2.2.3.1 and 2.2.3.3 */
export function binaryMethod(f: Fields, type: RecordType): MethodHead {
  const flagsIn = (word: number): string[] => MESSAGE_FLAGS.filter((_, bit) => word & (1 << bit));
  const flags = flagsIn(
    f.u32('MessageEnum', (word) => ({
      shown: flagsIn(word).join(' | '),
      meaning: 'Which parts the message has, and whether each is in this record or in the array after it',
    })),
  );
  const values: InlineValue[] = [];
  if (type === RecordType.BinaryMethodCall) {
    values.push(stringValueWithCode(f, 'MethodName'), stringValueWithCode(f, 'TypeName'));
  } else if (flags.includes('ReturnValueInline')) {
    values.push(valueWithCode(f, 'ReturnValue'));
  }
  if (flags.includes('ContextInline')) values.push(stringValueWithCode(f, 'CallContext'));
  return {
    flags,
    values,
    args: flags.includes('ArgsInline') ? f.group('Args', () => arrayOfValueWithCode(f)) : undefined,
  };
}

/** [MS-NRBF] 2.2.2.1 */
function valueWithCode(f: Fields, name: string): InlineValue {
  const read = (): InlineValue => {
    f.role = 'typeMetadata';
    const primitive = f.choice('PrimitiveTypeEnum', PRIMITIVE_NAMES, 'The type of the value that follows');
    if (!PRIMITIVE_NAMES[primitive]) throw new Damage(f.offset - 1, `${hex(primitive)} is no primitive type.`);
    const value = { name, primitive, offset: f.offset, length: primitiveLength(f.bytes, primitive, f.offset, f.end) };
    if (primitive !== Primitive.Null) primitiveValue(f, 'Value', primitive);
    return value;
  };
  return f.group(name, read, (value) => primitiveDetails(f.bytes, value.primitive, value.offset));
}

/** [MS-NRBF] 2.2.2.2 */
function stringValueWithCode(f: Fields, name: string): InlineValue {
  f.need(name, 1);
  if (f.bytes.u8(f.offset) !== Primitive.String) throw new Damage(f.offset, `${name} must be marked as a String.`);
  return valueWithCode(f, name);
}

/** [MS-NRBF] 2.2.2.3 */
function arrayOfValueWithCode(f: Fields): InlineValue[] {
  f.role = 'framing';
  return Array.from({ length: itemCount(f, 'Length') }, (_, i) => valueWithCode(f, `[${i}]`));
}
