namespace Haplotint.Strains;

/// <summary>A strain's final draft, masked where its reads do not settle it, and laid along the reference.</summary>
internal sealed class FinishedStrain
{
    // A base is known if it leads its rival by this many reads, more for noisy ones, and by this factor.
    private const int Lead = 2, NoisyLead = 3;
    private const double NoisyFrom = 0.03, LeadFactor = 1.5;

    // Reads that may be another strain's count only if there are so many that a difference would have shown.
    private const int SharedDepth = 6;

    // Reads that differ from the draft near their ends are clipped, and up to this far on only those are left that
    // match it by error.
    private const int PastBreak = 12;

    private readonly Pileup pileup;
    private readonly int[] nearestColumns;

    public FinishedStrain(Pileup pileup, Draft reference)
    {
        this.pileup = pileup;
        Map = new ColumnMap(pileup.Draft, reference);
        Bases = [.. pileup.Draft.Bases.Select((letter, position) => IsKnown(position) ? letter : Draft.Unknown)];
        nearestColumns = new int[Bases.Length];
        for (int position = 0,
            column = Math.Clamp(Map.Start, 0, reference.Length - 1); position < Bases.Length; position++)
            nearestColumns[position] = column = Math.Max(column, Map.Columns[position]);
        KnownCount = Bases.Length - Bases.AsSpan().Count(Draft.Unknown);
        var staying = Enumerable.Range(0, Bases.Length).Where(at => Bases[at] != Draft.Unknown || Map.Columns[at] >= 0);
        Sequence = staying.Any() ? Draft.Spell(Bases.AsSpan(staying.First()..(staying.Last() + 1))) : "N";
    }

    public ColumnMap Map { get; }

    public byte[] Bases { get; }

    public int KnownCount { get; }

    public double MeanDepth =>
        Enumerable.Range(0, Bases.Length).Where(position => Bases[position] != Draft.Unknown)
            .Sum(position => (double)pileup.Depth(position))
            / Math.Max(1, KnownCount);

    public int[] DepthAlong => [.. Map.Positions.Select(position => position < 0 ? 0 : pileup.Depth(position))];

    /// <summary>
    /// The sequence, without the N that lie past the reference's ends, where only another strain went on.
    /// </summary>
    public string Sequence { get; }

    /// <summary>The reference's column at a position of the draft, or the last one before it.</summary>
    public int ColumnNear(int position) => nearestColumns[Math.Clamp(position, 0, Bases.Length - 1)];

    private bool IsKnown(int position)
    {
        var (support, against, _) = pileup.Vote(position);
        int lead = pileup.ErrorRate >= NoisyFrom ? NoisyLead : Lead;
        int broken = 0;
        for (int at = Math.Max(0, position - PastBreak); at < Math.Min(pileup.Draft.Length, position + PastBreak); at++)
            broken += pileup.Breaks(at);
        return support - against >= lead + (int)(pileup.ErrorRate * broken) && support >= LeadFactor * against
            && (pileup.SureDepth(position) >= lead || pileup.Depth(position) >= SharedDepth);
    }
}
