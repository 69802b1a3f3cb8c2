using System.Numerics;

namespace Haplotint.Strains;

/// <summary>
/// Aligns two short stretches by the fewest edits, a whole column in one machine word (Myers's algorithm). Noisy reads
/// have one such stretch in every few dozen bases, and their errors come singly, so they need no affine costs.
/// </summary>
internal static class ShortJoin
{
    public const int Longest = 64;

    /// <summary>Appends the gaps, moved along by an offset. Of equal alignments it prefers to lengthen a gap.</summary>
    public static void Join(ReadOnlySpan<byte> read, ReadOnlySpan<byte> draft, int offset, List<Gap> gaps)
    {
        Span<ulong> rowsWith = stackalloc ulong[Draft.Unknown + 1];
        for (int i = 0; i < read.Length; i++)
            rowsWith[read[i]] |= 1UL << i;

        // For each column, the rows that a best path may enter on the diagonal, from above, and from the left.
        Span<(ulong Diagonal, ulong Above, ulong Left)> steps = stackalloc (ulong, ulong, ulong)[draft.Length];
        ulong up = ulong.MaxValue, down = 0;
        for (int j = 0; j < draft.Length; j++)
        {
            ulong same = rowsWith[draft[j]], free = (((same & up) + up) ^ up) | same | down;
            ulong more = down | ~(free | up), less = up & free, shifted = more << 1 | 1;
            (up, down) = (less << 1 | ~(free | shifted), shifted & free);
            steps[j] = (same | ~free, up, more);
        }

        int first = gaps.Count, row = read.Length, column = draft.Length;
        for (int last = 0; row > 0 && column > 0;)
        {
            var (diagonal, above, left) = steps[column - 1];
            ulong bit = 1UL << (row - 1);
            int step = last > 0 && (above & bit) != 0 ? 1 : last < 0 && (left & bit) != 0 ? -1
                : (diagonal & bit) != 0 ? 0 : (above & bit) != 0 ? 1 : -1;
            (row, column, last) = (row - (step >= 0 ? 1 : 0), column - (step <= 0 ? 1 : 0), step);
            if (step != 0)
                gaps.Add(new Gap(offset + row, step));
        }
        if (row != column)
            gaps.Add(new Gap(offset, row - column));
        gaps.Reverse(first, gaps.Count - first);
    }

    /// <summary>
    /// Where one gap leaves the fewest mismatches, if they are so few that a second gap would not pay.
    /// </summary>
    public static int? OneGap(ReadOnlySpan<byte> read, ReadOnlySpan<byte> draft)
    {
        const int MostMismatches = 2;
        int length = Math.Min(read.Length, draft.Length);
        ulong before = 0, after = 0;
        for (int i = 0; i < length; i++)
        {
            before |= (read[i] != draft[i] ? 1UL : 0) << i;
            after |= (read[^(length - i)] != draft[^(length - i)] ? 1UL : 0) << i;
        }
        // The gap is best put just before one of the first mismatches, or after all of them.
        var (best, fewest) = (0, int.MaxValue);
        for (int passed = 0; passed <= MostMismatches; passed++, before &= before - 1)
        {
            int at = Math.Min(length, BitOperations.TrailingZeroCount(before));
            if (passed + (at == length ? 0 : BitOperations.PopCount(after >> at)) is var mismatches
                && mismatches < fewest)
                (best, fewest) = (at, mismatches);
        }
        return fewest <= MostMismatches ? best : null;
    }
}
