using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Haplotint.Strains;

/// <summary>What is kept of a read besides its bases.</summary>
/// <param name="Length">The number of bases.</param>
/// <param name="Hint">Where the input's alignment puts the first base, clipped or not, in the segment.</param>
/// <param name="Key">A hash of the name, for choices that must not depend on the order of the reads.</param>
/// <param name="Kind">Which reads it shares an error model with.</param>
/// <param name="Reverse">Whether it was read from the reverse strand.</param>
/// <param name="IsMate">Whether it belongs to the same fragment as the read before it.</param>
internal readonly record struct ReadHeader(int Length, int Hint, uint Key, ushort Kind, bool Reverse, bool IsMate)
{
    public static int Size => Unsafe.SizeOf<ReadHeader>();
}

/// <summary>Steps through a batch of reads. Each is a header, then a byte per base: quality × 4 + base.</summary>
internal ref struct ReadBatch(ReadOnlySpan<byte> bytes, int firstFragment)
{
    private ReadOnlySpan<byte> rest = bytes;

    public ReadHeader Header { get; private set; }

    public ReadOnlySpan<byte> Calls { get; private set; }

    /// <summary>The read's index in the batch.</summary>
    public int Index { get; private set; } = -1;

    /// <summary>The index of the read's fragment in the whole store.</summary>
    public int Fragment { get; private set; } = firstFragment - 1;

    public bool Next()
    {
        if (rest.IsEmpty)
            return false;
        Header = MemoryMarshal.Read<ReadHeader>(rest);
        Calls = rest.Slice(ReadHeader.Size, Header.Length);
        rest = rest[(ReadHeader.Size + Header.Length)..];
        Index++;
        Fragment += Header.IsMate ? 0 : 1;
        return true;
    }
}
