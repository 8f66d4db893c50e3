// Prints the value that the compiler gives each constant expression: mcs Constants.cs && mono Constants.exe
using System;

class K { public const long One = 1; public const byte Small = 200; }
enum B : byte { X = 255 }

class Constants
{
    static void Show(string expression, long value) => Console.WriteLine(expression + "\t" + value);

    static void Main()
    {
        unchecked
        {
            Show("1 << 31", (long)(1 << 31));
            Show("1 << 32", (long)(1 << 32));
            Show("1 << 33", (long)(1 << 33));
            Show("1u << 31", (long)(1u << 31));
            Show("1L << 31", (long)(1L << 31));
            Show("1L << 63", (long)(1L << 63));
            Show("1UL << 63 >> 63", (long)(1UL << 63 >> 63));
            Show("~0u", (long)(~0u));
            Show("~0", (long)(~0));
            Show("~0UL >> 1", (long)(~0UL >> 1));
            Show("-1 >> 1", (long)(-1 >> 1));
            Show("-1u", (long)(-1u));
            Show("0xFFFFFFFF + 1", (long)(0xFFFFFFFF + 1));
            Show("0xFFFFFFFF + -1", (long)(0xFFFFFFFF + -1));
            Show("0xFFFFFFFF - -1", (long)(0xFFFFFFFF - -1));
            Show("0x7FFFFFFF + 1", (long)(0x7FFFFFFF + 1));
            Show("4294967296 >> 1", (long)(4294967296 >> 1));
            Show("(byte)300", (long)((byte)300));
            Show("(sbyte)200", (long)((sbyte)200));
            Show("(short)0xFFFF", (long)((short)0xFFFF));
            Show("(uint)-1", (long)((uint)-1));
            Show("(int)0x80000000", (long)((int)0x80000000));
            Show("(byte)1 << 8", (long)((byte)1 << 8));
            Show("~(byte)1", (long)(~(byte)1));
            Show("K.One << 31", (long)(K.One << 31));
            Show("K.Small * 2", (long)(K.Small * 2));
            Show("(int)B.X + 1", (long)((int)B.X + 1));
            Show("(B)257", (long)((B)257));
            Show("int.MaxValue + 1", (long)(int.MaxValue + 1));
            Show("uint.MaxValue", (long)(uint.MaxValue));
            Show("long.MinValue", (long)(long.MinValue));
            Show("Int16.MinValue", (long)(Int16.MinValue));
            Show("-7 / 2", (long)(-7 / 2));
            Show("-7 % 2", (long)(-7 % 2));
        }
    }
}
