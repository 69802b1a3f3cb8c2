namespace Haplotint.Strains;

/// <summary>A difference from a draft, and how many reads of each strand show it.</summary>
internal readonly record struct Observed(Edit Edit, int Forward, int Reverse)
{
    public int Count => Forward + Reverse;
}

/// <summary>How the reads of one strain differ from its draft, position by position.</summary>
/// <param name="draft">What the reads are aligned to.</param>
/// <param name="spent">A pileup that is no longer needed, whose memory this one may take over.</param>
internal sealed partial class Pileup(Draft draft, Pileup? spent = null)
{
    /// <summary>The one-base differences: a substitution by each base, an insertion of each, and a deletion.</summary>
    public const int Insertion = 4, Deletion = 8, Changes = 9;

    // After both strands' counts of each change: substitutions at the edge of a read, bases that are poor or
    // deleted, breaks, and the changes in depth on each strand and among the surely assigned reads.
    private const int AtEdge = 2 * Changes, Void = AtEdge + 4, Broken = Void + 1, Covering = Broken + 1;
    private const int Sure = Covering + 2, Fields = Sure + 1;

    private static readonly byte[][] Letters = [[0], [1], [2], [3]];

    private readonly Lock gate = new();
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

    /// <summary>Ends the adding of reads, once every <see cref="Feed"/> is flushed.</summary>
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
}
