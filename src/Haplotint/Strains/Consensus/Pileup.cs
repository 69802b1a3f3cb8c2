using System.Runtime.InteropServices;

namespace Haplotint.Strains;

/// <summary>A difference from a draft, and how many reads of each strand show it.</summary>
internal readonly record struct Observed(Edit Edit, int Forward, int Reverse)
{
    public int Count => Forward + Reverse;
}

/// <summary>
/// How the reads of one strain differ from its draft, position by position. Any thread may add reads.
/// </summary>
/// <param name="draft">What the reads are aligned to.</param>
/// <param name="spent">A pileup that is no longer needed, whose memory this one may take over.</param>
internal sealed class Pileup(Draft draft, Pileup? spent = null)
{
    /// <summary>The one-base differences: a substitution by each base, an insertion of each, and a deletion.</summary>
    public const int Insertion = 4, Deletion = 8, Changes = 9;

    // After both strands' counts of each change: substitutions at the edge of a read, bases that are poor or
    // deleted, breaks, and the changes in depth on each strand and among the surely assigned reads.
    private const int AtEdge = 2 * Changes, Void = AtEdge + 4, Broken = Void + 1, Covering = Broken + 1;
    private const int Sure = Covering + 2, Fields = Sure + 1;
    private const int ShortestBreak = 8;

    private static readonly byte[][] Letters = [[0], [1], [2], [3]];

    private readonly int[] counts = Cleared(spent?.counts, (draft.Length + 1) * Fields);
    private readonly Dictionary<(int Position, int Length, ulong Bases), Observed> longGaps = [];

    public Draft Draft => draft;

    /// <summary>Insertions and deletions of two bases or more that more than one read shows, by position.</summary>
    public Observed[] LongGaps { get; private set; } = [];

    /// <summary>The share of aligned bases that are substituted, inserted or deleted.</summary>
    public double ErrorRate { get; private set; }

    public static Edit EditOf(int position, int change) =>
        new(position, change / Insertion == 1 ? 0 : 1, change == Deletion ? [] : Letters[change & 3]);

    public int Depth(int position) => Depth(position, 0) + Depth(position, 1);

    public int Depth(int position, int strand) => counts[position * Fields + Covering + strand];

    /// <summary>The depth of the reads that fit no other strain as well.</summary>
    public int SureDepth(int position) => counts[position * Fields + Sure];

    /// <summary>How many reads have a long gap here, or stop matching with bases to spare.</summary>
    public int Breaks(int position) => counts[position * Fields + Broken];

    /// <summary>The reads that show a change, other than those of poor quality or at their edge.</summary>
    public int Count(int position, int change) =>
        counts[position * Fields + 2 * change] + counts[position * Fields + 2 * change + 1];

    public Observed Observe(int position, int change) => new(
        EditOf(position, change), counts[position * Fields + 2 * change], counts[position * Fields + 2 * change + 1]);

    /// <summary>The reads that have the draft's base, and those that have its strongest rival.</summary>
    public (int For, int Against, byte Rival) Vote(int position)
    {
        int others = counts[position * Fields + Void], against = 0;
        byte rival = 0;
        for (byte letter = 0; letter < 4; letter++)
        {
            int count = Count(position, letter) + counts[position * Fields + AtEdge + letter];
            others += count;
            if (count > against)
                (against, rival) = (count, letter);
        }
        return (Depth(position) - others, against, rival);
    }

    /// <param name="read">A read of this strain.</param>
    /// <param name="goodFrom">The lowest stored byte that is a base of good quality.</param>
    /// <param name="sure">Whether no other strain fits it as well.</param>
    public void Add(in AlignedRead read, int goodFrom, bool sure)
    {
        if (!read.Placement.IsPlaced)
            return;
        int strand = read.Header.Reverse ? 1 : 0, start = read.Placement.Start, end = start;
        for (var stretch = read.Stretches; stretch.Next(); end = stretch.End)
        {
            var calls = read.Calls.Slice(stretch.Offset, stretch.Length);
            var bases = draft.Bases.AsSpan(stretch.Position);
            for (int i = 0; (i = Mismatches.Next(calls, bases, i)) < calls.Length; i++)
            {
                int letter = calls[i] & 3;
                Raise(stretch.Position + i, calls[i] < goodFrom ? Void
                    : read.IsAtEdge(stretch.Offset + i) ? AtEdge + letter : 2 * letter + strand);
            }
            if (stretch.GapAfter != 0)
                AddGap(stretch.End, stretch.GapAfter, read.Calls[(stretch.Offset + stretch.Length)..], strand);
        }
        Cover(start, end, Covering + strand);
        if (sure)
            Cover(start, end, Sure);
        if (read.Placement.From >= ShortestBreak)
            Raise(start, Broken);
        if (read.Calls.Length - read.Placement.To >= ShortestBreak)
            Raise(end - 1, Broken);
    }

    /// <summary>Ends the adding of reads.</summary>
    public void Seal()
    {
        long bases = 1, errors = 0;
        for (int position = 0; position < draft.Length; position++)
        {
            for (int field = Covering; field <= Sure; field++)
                counts[(position + 1) * Fields + field] += counts[position * Fields + field];
            bases += Depth(position);
            errors += Depth(position) - Vote(position).For;
            for (int change = Insertion; change < Deletion; change++)
                errors += Count(position, change);
        }
        ErrorRate = (double)errors / bases;
        LongGaps = [.. longGaps.Where(gap => gap.Value.Count > 1).OrderBy(gap => gap.Key).Select(gap => gap.Value)];
        longGaps.Clear();
    }

    private static int[] Cleared(int[]? spare, int length)
    {
        if (spare is null || spare.Length < length)
            return new int[length + length / 16];
        Array.Clear(spare);
        return spare;
    }

    private void AddGap(int position, int length, ReadOnlySpan<byte> after, int strand)
    {
        for (int i = 0; i < -length; i++)
            Raise(position + i, Void);
        if (Math.Abs(length) == 1)
        {
            Raise(position, 2 * (length < 0 ? Deletion : Insertion + (after[0] & 3)) + strand);
            return;
        }
        // Noisy reads put a long gap in many places and spell it in many ways, so it counts as a break too.
        if (Math.Abs(length) >= ShortestBreak)
            Raise(position, Broken);
        var added = after[..Math.Max(0, length)];
        ulong hash = 0;
        foreach (byte call in added)
            hash = hash * 5 + (call & 3u);
        lock (longGaps)
        {
            ref var gap = ref CollectionsMarshal.GetValueRefOrAddDefault(longGaps, (position, length, hash), out _);
            // Most gaps are errors that come once, and need no copy of their bases.
            var edit = gap.Count == 1
                ? new Edit(position, Math.Max(0, -length), [.. added.ToArray().Select(call => (byte)(call & 3))])
                : gap.Edit;
            gap = new Observed(edit, gap.Forward + 1 - strand, gap.Reverse + strand);
        }
    }

    private void Cover(int start, int end, int field)
    {
        Raise(start, field);
        Interlocked.Decrement(ref counts[end * Fields + field]);
    }

    private void Raise(int position, int field) => Interlocked.Increment(ref counts[position * Fields + field]);
}
