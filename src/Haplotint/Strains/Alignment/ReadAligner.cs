using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Haplotint.Strains;

/// <summary>
/// Aligns a read to a draft that it mostly matches. It runs along exact matches, and at each difference tries the
/// cheap explanations before the dear ones. For one thread at a time.
/// </summary>
internal sealed class ReadAligner
{
    // The exact match that places a read near where the input had it, and the one that places it anywhere.
    private const int NearAnchor = 14, FarAnchor = 24, Near = 400;

    // After a difference: the match that confirms a simple cause, and how far a small gap is looked for.
    private const int Confirming = sizeof(ulong), SmallGap = 3, SmallGapReach = 56;
    private const int Window = 16, MostMismatchesInWindow = 3;
    private const int LongestDeletion = 3000, MostCells = 1 << 20, LongestExtension = 300;

    // Words of a repeat can stand thousands of times in a draft.
    private const int MostHits = 64;

    private readonly GapFiller filler = new();
    private readonly List<Gap> gaps = [];
    private readonly byte[] backwardRead = new byte[LongestExtension];
    private readonly byte[] backwardDraft = new byte[2 * LongestExtension];

    /// <summary>The gaps of the last alignment, each as far left as it can stand.</summary>
    public ReadOnlySpan<Gap> Gaps => CollectionsMarshal.AsSpan(gaps);

    /// <param name="read">Bases from 0 to 3.</param>
    /// <param name="draft">What to align to.</param>
    /// <param name="expected">About where the read's first base belongs, which decides between repeats.</param>
    public Placement Align(ReadOnlySpan<byte> read, Draft draft, int expected)
    {
        gaps.Clear();
        if ((FirstAnchor(read, draft, expected, Near, NearAnchor)
            ?? FirstAnchor(read, draft, expected, int.MaxValue / 2, FarAnchor)) is not var (offset, position))
        {
            return new Placement(expected, 0, 0);
        }
        var (from, start) = ExtendBack(read, draft.Bases, offset, position);
        var placement = new Placement(start, from, RunOn(read, draft, offset, position));
        MoveGapsLeft(read, draft.Bases, placement);
        return placement;
    }

    /// <summary>The first exact match that is long enough, and longer than any other from the same base.</summary>
    private static (int, int)? FirstAnchor(ReadOnlySpan<byte> read, Draft draft, int expected, int within, int shortest)
    {
        uint word = 0;
        for (int i = 0; i < read.Length; i++)
        {
            word = (word << 2 | read[i]) & Draft.WordMask;
            int offset = i + 1 - Draft.WordLength, best = -1, longest = shortest - 1, hits = 0;
            for (int at = offset < 0 ? -1 : draft.Last(word); at >= 0 && hits++ < MostHits; at = draft.Earlier(at))
            {
                int length = Math.Abs(at - offset - expected) > within + offset / 8 ? 0
                    : read[offset..].CommonPrefixLength(draft.Bases.AsSpan(at));
                if (length >= longest)
                    (best, longest) = (length > longest ? at : -1, length);
            }
            if (best >= 0)
                return (offset, best);
        }
        return null;
    }

    /// <summary>Aligns from an anchor to the right. Returns one past the last base aligned.</summary>
    private int RunOn(ReadOnlySpan<byte> read, Draft target, int offset, int position)
    {
        ReadOnlySpan<byte> draft = target.Bases;
        while (true)
        {
            int same = read[offset..].CommonPrefixLength(draft[position..]);
            (offset, position) = (offset + same, position + same);
            ReadOnlySpan<byte> restOfRead = read[offset..], restOfDraft = draft[position..];
            if (Math.Min(restOfRead.Length, restOfDraft.Length) <= Window)
                return offset + Finish(restOfRead, restOfDraft, offset).Read;
            if (SimpleCause(restOfRead, restOfDraft) is { } gap)
            {
                if (gap != 0)
                    gaps.Add(new Gap(offset, gap));
                (offset, position) = (offset + (gap >= 0 ? 1 : 0), position + (gap <= 0 ? 1 : 0));
                continue;
            }
            if ((CloseAnchor(restOfRead, restOfDraft) ?? NextAnchor(restOfRead, target, position)) is not var (bases,
                span))
                return offset + Finish(restOfRead, restOfDraft, offset).Read;
            Join(restOfRead[..bases], restOfDraft[..span], offset);
            (offset, position) = (offset + bases, position + span);
        }
    }

    /// <summary>Aligns what lies between two matches.</summary>
    private void Join(ReadOnlySpan<byte> read, ReadOnlySpan<byte> draft, int offset)
    {
        int gap = read.Length - draft.Length;
        bool isShort = Math.Max(read.Length, draft.Length) <= ShortJoin.Longest;
        if (isShort && ShortJoin.OneGap(read, draft) is { } at)
        {
            if (gap != 0)
                gaps.Add(new Gap(offset + at, gap));
        }
        else if (isShort && Math.Abs(gap) <= Math.Max(SmallGap, read.Length / 8))
        {
            ShortJoin.Join(read, draft, offset, gaps);
        }
        else if ((long)read.Length * draft.Length <= MostCells)
        {
            filler.Join(read, draft, offset, gaps);
        }
        else
        {
            gaps.AddRange(new Gap(offset, read.Length), new Gap(offset + read.Length, -draft.Length));
        }
    }

    /// <summary>0 if a substitution explains the first base, 1 for an insertion, -1 for a deletion.</summary>
    private static int? SimpleCause(ReadOnlySpan<byte> read, ReadOnlySpan<byte> draft)
    {
        uint changed = Differences(read[1..], draft[1..]);
        int afterChange = BitOperations.TrailingZeroCount(changed);
        int afterInsertion = BitOperations.TrailingZeroCount(Differences(read[1..], draft));
        int afterDeletion = BitOperations.TrailingZeroCount(Differences(read, draft[1..]));
        int longest = Math.Max(afterChange, Math.Max(afterInsertion, afterDeletion));
        if (longest >= Confirming)
            return longest == afterChange ? 0 : longest == afterInsertion ? 1 : -1;
        return BitOperations.PopCount(changed) <= MostMismatchesInWindow ? 0 : null;
    }

    private static uint Differences(ReadOnlySpan<byte> one, ReadOnlySpan<byte> other) =>
        (~Vector128.Equals(Vector128.Create(one), Vector128.Create(other))).ExtractMostSignificantBits();

    /// <summary>A short match a few bases on, at most a small gap away.</summary>
    private static (int, int)? CloseAnchor(ReadOnlySpan<byte> read, ReadOnlySpan<byte> draft)
    {
        int reach = Math.Min(SmallGapReach, Math.Min(read.Length, draft.Length - SmallGap) - Confirming);
        for (int offset = 0; offset <= reach; offset++)
        {
            ulong word = MemoryMarshal.Read<ulong>(read[offset..]);
            for (int turn = 0; turn <= 2 * SmallGap; turn++)
            {
                int at = offset + ((turn & 1) == 0 ? -turn : turn + 1) / 2;
                if (at >= 0 && MemoryMarshal.Read<ulong>(draft[at..]) == word)
                    return (offset, at);
            }
        }
        return null;
    }

    /// <summary>The next match that is too long for chance, given the gap that it implies.</summary>
    private static (int, int)? NextAnchor(ReadOnlySpan<byte> read, Draft draft, int position)
    {
        uint word = 0;
        for (int i = 0; i < read.Length; i++)
        {
            word = (word << 2 | read[i]) & Draft.WordMask;
            int offset = i + 1 - Draft.WordLength, best = -1, bestSurplus = -1, hits = 0;
            for (int at = offset < 0 ? -1
                : draft.Last(word); at >= position && hits++ < MostHits; at = draft.Earlier(at))
            {
                int gap = Math.Abs(at - position - offset);
                int needed = gap > LongestDeletion ? int.MaxValue
                    : Draft.WordLength + (int)Math.Sqrt(Math.Min(gap, Near) / 2);
                int surplus = read[offset..].CommonPrefixLength(draft.Bases.AsSpan(at)) - needed;
                if (surplus > bestSurplus)
                    (best, bestSurplus) = (at, surplus);
            }
            if (best >= 0)
                return (offset, best - position);
        }
        return null;
    }

    /// <summary>Aligns an end that has no anchor, and gives the bases used of both.</summary>
    private (int Read, int Draft) Finish(ReadOnlySpan<byte> read, ReadOnlySpan<byte> draft, int offset)
    {
        int length = Math.Min(Math.Min(read.Length, draft.Length), LongestExtension), score = 0, best = 0, used = 0;
        for (int i = 0; i < length; i++)
        {
            score += read[i] == draft[i] ? GapFiller.Match : GapFiller.Mismatch;
            if (score + (i + 1 == read.Length ? GapFiller.EndBonus : 0) > best)
                (best, used) = (score, i + 1);
        }
        // A gap is worth seeking only behind enough bases to tell it from chance, of which most do not match now.
        if (length - used < Confirming || score - best > GapFiller.Mismatch * (length - used) / 4)
            return (used, used);
        return filler.Extend(read[..Math.Min(read.Length, LongestExtension)], draft, offset, gaps);
    }

    private (int From, int Start) ExtendBack(ReadOnlySpan<byte> read, ReadOnlySpan<byte> draft, int offset,
        int position)
    {
        if (offset == 0)
            return (0, position);
        var buffer = backwardDraft.AsSpan(0, Math.Min(backwardDraft.Length, offset + Window));
        var (bases, span) = Finish(Backward(read[..offset], backwardRead), Backward(draft[..position], buffer), 0);
        gaps.Reverse();
        foreach (ref var gap in CollectionsMarshal.AsSpan(gaps))
            gap = gap with { Offset = offset - gap.Offset - Math.Max(0, gap.Length) };
        return (offset - bases, position - span);
    }

    private static Span<byte> Backward(ReadOnlySpan<byte> bases, Span<byte> buffer)
    {
        buffer = buffer[..Math.Min(buffer.Length, bases.Length)];
        bases[^buffer.Length..].CopyTo(buffer);
        buffer.Reverse();
        return buffer;
    }

    /// <summary>Gives the same gap the same place in every read, and joins gaps that then touch.</summary>
    private void MoveGapsLeft(ReadOnlySpan<byte> read, ReadOnlySpan<byte> draft, Placement placement)
    {
        var all = CollectionsMarshal.AsSpan(gaps);
        int kept = 0, diagonal = placement.Start - placement.From;
        foreach (var gap in all)
        {
            var (offset, length) = gap;
            while (length != 0)
            {
                int floor = kept == 0 ? placement.From + 1 : all[kept - 1].Offset + Math.Max(0, all[kept - 1].Length);
                while (offset > floor && (length > 0
                    ? read[offset - 1] == read[offset + length - 1]
                    : draft[offset + diagonal - 1] == draft[offset + diagonal - length - 1]))
                {
                    offset--;
                }
                if (kept == 0 || offset > floor || (all[kept - 1].Length ^ length) < 0)
                    break;
                var before = all[--kept];
                (offset, length, diagonal) = (before.Offset, length + before.Length, diagonal + before.Length);
            }
            all[kept++] = new Gap(offset, length);
            diagonal -= length;
        }
        CollectionsMarshal.SetCount(gaps, kept);
    }
}
