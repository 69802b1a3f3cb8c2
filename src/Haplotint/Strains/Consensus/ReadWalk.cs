using System.Numerics;
using System.Runtime.InteropServices;

namespace Haplotint.Strains;

/// <summary>
/// Spells a sequence base by base. Each read that holds the last few bases votes for the next, the more strongly the
/// further back it agrees, so that a repeat shorter than the reads is passed the right number of times.
/// </summary>
internal sealed class ReadWalk
{
    private const int Word = Draft.WordLength;

    // The walk sets out this far before the trouble, and rejoins the draft by an exact match as far behind it.
    private const int Margin = 10, LongestRunUp = 80, Rejoining = 16, RejoinReach = 400, LongestDetour = 2000;

    // Past the draft's end nothing checks the walk, so it needs more reads and a clear majority.
    private const int FewestReads = 2, FewestReadsAtEnd = 3, ShortestGrowth = 8, Revisit = 24;
    private const double MajorityAtEnd = 0.7;

    private readonly byte[] text;
    private readonly Draft index;
    private readonly int longestAgreement;

    public ReadWalk(List<byte[]> pieces, double errorRate)
    {
        var joined = new List<byte>(pieces.Sum(piece => piece.Length + 1) + 1) { Draft.Unknown };
        foreach (byte[] piece in pieces)
        {
            joined.AddRange(piece);
            joined.Add(Draft.Unknown);
        }
        index = new Draft(text = [.. joined]);
        // Among noisy reads, a long agreement is luck.
        longestAgreement = (int)Math.Clamp(2 / (errorRate + 1e-9), 2 * Word, 100);
    }

    /// <summary>
    /// Walks from before <paramref name="start"/> to behind <paramref name="end"/>, or as far as reads go.
    /// </summary>
    public Edit? Cross(byte[] draft, int start, int? end)
    {
        if (Foothold(draft, start) is not { } from)
            return null;
        var walk = new List<byte>(draft[Math.Max(0, from - longestAgreement)..from]);
        int given = walk.Count;
        while (walk.Count < (end ?? draft.Length) - from + LongestDetour)
        {
            var (letter, reads, share) = Vote(CollectionsMarshal.AsSpan(walk));
            if (end is null && (reads < FewestReadsAtEnd || share < MajorityAtEnd))
                return Growth(draft, from, [.. walk[given..]]);
            if (reads < FewestReads)
                return null;
            walk.Add(letter);
            if (end + Margin is not { } after || after >= draft.Length || walk.Count < given + Rejoining)
                continue;
            int found = draft.AsSpan(after, Math.Min(RejoinReach, draft.Length - after))
                .IndexOf(CollectionsMarshal.AsSpan(walk)[^Rejoining..]);
            if (found >= 0)
                return new Edit(from, after + found - from, [.. walk[given..^Rejoining]]);
        }
        return null;
    }

    /// <summary>The new end, cut where it would repeat the draft, as it would forever in a circular genome.</summary>
    private static Edit? Growth(byte[] draft, int from, byte[] added)
    {
        int length = Math.Min(added.Length, draft.Length - from);
        while (length < added.Length && (length + Revisit > added.Length
            || draft.AsSpan(0, from).IndexOf(added.AsSpan(length, Revisit)) < 0))
        {
            length++;
        }
        return length >= draft.Length - from + ShortestGrowth ? new Edit(from, draft.Length - from, added[..length])
            : null;
    }

    /// <summary>The last position before the trouble up to which many reads agree with the draft.</summary>
    private int? Foothold(byte[] draft, int start)
    {
        int first = Math.Max(Word, start - LongestRunUp), count = Math.Max(0, start - Margin - first + 1);
        int[] reads = [.. Enumerable.Range(first, count).Select(position => Vote(draft.AsSpan(0, position)).Reads)];
        int needed = Math.Max(FewestReads, reads.DefaultIfEmpty().Max() / 2);
        return Array.FindLastIndex(reads, support => support >= needed) is >= 0 and var i ? first + i : null;
    }

    private (byte Letter, int Reads, double Share) Vote(ReadOnlySpan<byte> walk)
    {
        uint word = 0;
        foreach (byte letter in walk[^Word..])
            word = word << 2 | letter & 3u;
        Span<long> weights = stackalloc long[Draft.Unknown + 1];
        Span<int> reads = stackalloc int[Draft.Unknown + 1];
        for (int at = index.Last(word); at >= 0; at = index.Earlier(at))
        {
            int agreement = CommonSuffix(walk[Math.Max(0, walk.Length - longestAgreement)..],
                text.AsSpan(0, at + Word));
            if (agreement < Word)
                continue;
            weights[text[at + Word]] += agreement * agreement * agreement;
            reads[text[at + Word]]++;
        }
        // One read with a long agreement and an error just here must not outvote several.
        byte best = 0;
        for (byte letter = 1; letter < 4; letter++)
        {
            if ((reads[letter] > 1, weights[letter]).CompareTo((reads[best] > 1, weights[best])) > 0)
                best = letter;
        }
        return (best, reads[best], weights[best] / (1.0 + weights[0] + weights[1] + weights[2] + weights[3]));
    }

    private static int CommonSuffix(ReadOnlySpan<byte> one, ReadOnlySpan<byte> other)
    {
        int length = 0, most = Math.Min(one.Length, other.Length);
        for (; length + sizeof(ulong) <= most; length += sizeof(ulong))
        {
            var last = ^(length + sizeof(ulong));
            ulong differing = MemoryMarshal.Read<ulong>(one[last..]) ^ MemoryMarshal.Read<ulong>(other[last..]);
            if (differing != 0)
                return length + BitOperations.LeadingZeroCount(differing) / 8;
        }
        while (length < most && one[^(length + 1)] == other[^(length + 1)])
            length++;
        return length;
    }
}
