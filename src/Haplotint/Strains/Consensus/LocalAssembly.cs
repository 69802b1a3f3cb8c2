namespace Haplotint.Strains;

/// <summary>Assembles one stretch of a draft from its reads' own bases, clipped ones too, with no alignment.</summary>
internal sealed class LocalAssembly
{
    // Reads are gathered this far around the stretch, and thinned to about this depth.
    private const int Flank = 120, WantedDepth = 120, WantedDepthAtEnd = 400, LongestOverhang = 1500;
    private const ulong Thinning = 1;

    // Where most reads cross the stretch by this much on both sides, their median settles its length.
    private const int Crossing = 50, LongGap = 6;
    private const double MostReads = 0.7;

    private readonly List<byte[]> pieces = [];
    private readonly List<(int Growth, uint Key, byte[] Bases)> crossings = [];
    private readonly Pileup pileup;
    private readonly int start;
    private readonly int end;
    private readonly bool growsLeft;
    private readonly bool growsRight;
    private readonly double keptShare;

    public LocalAssembly(Pileup pileup, int start, int end, bool growsLeft, bool growsRight)
    {
        (this.pileup, this.start, this.end, this.growsLeft, this.growsRight) =
            (pileup, start, end, growsLeft, growsRight);
        int depth = Enumerable.Range(start, end - start).Max(pileup.Depth);
        keptShare = (growsLeft || growsRight ? WantedDepthAtEnd : WantedDepth) / (depth + 1.0);
    }

    /// <summary>What should replace the stretch, if the assembly succeeded.</summary>
    public Edit? Result { get; private set; }

    /// <summary>Keeps the part of a read that may bear on the stretch. For any thread.</summary>
    public void Offer(in AlignedRead read)
    {
        var placement = read.Placement;
        if (placement.Start - placement.From > end + Flank || placement.Start + 2 * read.Calls.Length + Flank < start)
            return;
        if (read.End + read.Calls.Length - placement.To < start - Flank
            || Hash.Uniform(read.Header.Key, Thinning) > keptShare)
            return;
        int from = placement.Start >= start - Flank ? Math.Max(0, placement.From - LongestOverhang)
            : OffsetAt(read, start - Flank);
        int to = read.End <= end + Flank ? Math.Min(read.Calls.Length, placement.To + LongestOverhang)
            : OffsetAt(read, end + Flank);
        byte[] piece = read.Calls[from..Math.Max(from, to)].ToArray();
        foreach (ref byte call in piece.AsSpan())
            call &= 3;
        lock (pieces)
        {
            pieces.Add(piece);
            if (placement.Start > start - Crossing || read.End <= end + Crossing)
                return;
            byte[] bases = piece[(OffsetAt(read, start - Crossing) - from)..(OffsetAt(read, end + Crossing) - from)];
            crossings.Add((bases.Length - (end - start + 2 * Crossing), read.Header.Key, bases));
        }
    }

    public void Assemble()
    {
        byte[] bases = pileup.Draft.Bases;
        if (!growsLeft)
        {
            Result = new ReadWalk(pieces, pileup.ErrorRate).Cross(bases, start, growsRight ? null : end);
            if (!growsRight && crossings.Count >= MostReads * pieces.Count && crossings.Count > 2)
                CheckLength();
        }
        else
        {
            pieces.ForEach(Array.Reverse);
            var edit = new ReadWalk(pieces, pileup.ErrorRate)
                .Cross([.. Enumerable.Reverse(bases)], bases.Length - end, null);
            Result = edit is var (_, removed, added) ? new Edit(0, removed, [.. Enumerable.Reverse(added)]) : null;
        }
        pieces.Clear();
    }

    /// <summary>
    /// Noisy reads can lead a walk astray in a repeat. One of them then stands in, to be polished next turn.
    /// </summary>
    private void CheckLength()
    {
        var median = crossings.OrderBy(crossing => (crossing.Growth, crossing.Key)).ElementAt(crossings.Count / 2);
        if (Math.Abs(median.Growth - (Result?.Added.Length - Result?.Removed ?? 0)) >= LongGap)
            Result = Math.Abs(median.Growth) < LongGap ? null
                : new Edit(start - Crossing, end - start + 2 * Crossing, median.Bases);
    }

    private static int OffsetAt(in AlignedRead read, int position)
    {
        for (var stretch = read.Stretches; stretch.Next();)
        {
            if (stretch.End > position)
                return stretch.Offset + Math.Max(0, position - stretch.Position);
        }
        return read.Placement.To;
    }
}
