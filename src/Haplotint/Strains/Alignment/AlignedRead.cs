namespace Haplotint.Strains;

/// <summary>A read with its alignment to the draft of its strain.</summary>
internal readonly ref struct AlignedRead(ReadBatch read, int strain, Placement placement, ReadOnlySpan<Gap> gaps)
{
    public ReadHeader Header { get; } = read.Header;

    /// <summary>Quality × 4 + base, for each base.</summary>
    public ReadOnlySpan<byte> Calls { get; } = read.Calls;

    public int Fragment { get; } = read.Fragment;

    public int Strain { get; } = strain;

    public Placement Placement { get; } = placement;

    public ReadOnlySpan<Gap> Gaps { get; } = gaps;

    public int End => Stretches.EndOf(Placement, Gaps);

    public Stretches Stretches => new(Placement, Gaps);

    /// <summary>Whether a base is so near an end of the alignment that an unseen gap may have displaced it.</summary>
    public bool IsAtEdge(int offset) => offset - Placement.From < Edge || Placement.To - offset <= Edge;

    private static int Edge => 5;
}
