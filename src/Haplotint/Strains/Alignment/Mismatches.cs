using System.Numerics;
using System.Runtime.Intrinsics;

namespace Haplotint.Strains;

/// <summary>Finds where stored bases, which carry their quality, differ from a draft's.</summary>
internal static class Mismatches
{
    /// <summary>
    /// The first index from <paramref name="from"/> on at which they differ, or the length of the calls.
    /// </summary>
    public static int Next(ReadOnlySpan<byte> calls, ReadOnlySpan<byte> draft, int from)
    {
        for (; from + Vector128<byte>.Count <= calls.Length; from += Vector128<byte>.Count)
        {
            var bases = Vector128.Create(calls[from..]) & Vector128.Create((byte)3);
            uint differing = (~Vector128.Equals(bases, Vector128.Create(draft[from..]))).ExtractMostSignificantBits();
            if (differing != 0)
                return from + BitOperations.TrailingZeroCount(differing);
        }
        while (from < calls.Length && (calls[from] & 3) == draft[from])
            from++;
        return from;
    }
}
