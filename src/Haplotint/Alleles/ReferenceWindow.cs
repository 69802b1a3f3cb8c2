using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Haplotint.Formats;

namespace Haplotint.Alleles;

/// <summary>
/// A stretch of the reference in BAM's codes: a bit for each of A, C, G and T, and all four for unknown.
/// </summary>
internal sealed class ReferenceWindow(int start, byte[] codes)
{
    public const byte Any = 15;

    /// <summary>Longer runs of one base are counted as this long.</summary>
    public const int LongestRun = 8;

    private const byte Varies = 16;

    public int Start => start;

    public int End => start + codes.Length;

    public byte this[int position] =>
        (uint)(position - start) < codes.Length ? (byte)(codes[position - start] & Any) : Any;

    public static ReferenceWindow Fetch(ReferenceGenome genome, int contig, int start, int end)
    {
        byte[] codes = GC.AllocateUninitializedArray<byte>(end - start);
        genome.Fetch(contig, start, codes);
        // A, C, G, T and N differ in their low four bits.
        var table = Vector128.Create<byte>([0, 1, 0, 2, 8, 0, 0, 4, 0, 0, 0, 0, 0, 0, Any, 0]);
        foreach (ref var letters in MemoryMarshal.Cast<byte, Vector128<byte>>(codes.AsSpan()))
            letters = Vector128.ShuffleNative(table, letters & Vector128.Create((byte)15));
        foreach (ref byte code in codes.AsSpan(codes.Length - codes.Length % Vector128<byte>.Count))
            code = Code((char)code);
        return new ReferenceWindow(start, codes);
    }

    public static byte Code(char letter) => CodeByLowBits[letter & 31];

    /// <summary>The length of the run of one base that a position lies in.</summary>
    public int RunLength(int position)
    {
        int code = this[position], length = 1;
        for (int at = position + 1; code != Any && length < LongestRun && this[at] == code; at++)
            length++;
        for (int at = position - 1; code != Any && length < LongestRun && this[at] == code; at--)
            length++;
        return length;
    }

    public string Letters(int from, int to) =>
        string.Concat(Enumerable.Range(from, to - from).Select(at => (char)AlignmentRecord.BaseLetters[this[at]]));

    /// <summary>
    /// Whether a read that differs here is in error: the base is known, and no variant was marked on it.
    /// </summary>
    public bool IsSettled(int position) => (uint)(position - start) < codes.Length && codes[position - start] < Any;

    /// <summary>Whether a variant's REF fits the bases here. An unknown base, on either side, fits any.</summary>
    public bool Agrees(Variant variant)
    {
        for (int i = 0; i < variant.Reference.Length; i++)
        {
            if ((Code(variant.Reference[i]) & this[variant.Position + i]) == 0)
                return false;
        }
        return true;
    }

    /// <summary>
    /// Notes where a variant lies, and takes its REF for the bases there, which may have been guesses.
    /// </summary>
    public void Mark(Variant variant)
    {
        // An insertion lies before the base after its REF.
        int end = Math.Min(End, variant.End + (variant.ChangesLength ? 1 : 0));
        for (int at = Math.Max(start, variant.Position); at < end; at++)
        {
            byte code = at < variant.End ? Code(variant.Reference[at - variant.Position]) : this[at];
            codes[at - start] = (byte)(Varies | code);
        }
    }

    private static ReadOnlySpan<byte> CodeByLowBits =>
    [
        15, 1, 15, 2, 15, 15, 15, 4, 15, 15, 15, 15, 15, 15, 15, 15,
        15, 15, 15, 15, 8, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
    ];
}
