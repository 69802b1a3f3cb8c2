namespace Haplotint.Strains;

/// <summary>An insertion (a positive length) or deletion (negative) that starts before a base of the read.</summary>
internal readonly record struct Gap(int Offset, int Length);

/// <summary>
/// Where the bases of a read from <paramref name="From"/> up to <paramref name="To"/> lie on a draft.
/// </summary>
internal readonly record struct Placement(int Start, int From, int To)
{
    public bool IsPlaced => To > From;
}

/// <summary>Steps through the stretches of an alignment that have no gap.</summary>
internal ref struct Stretches(Placement placement, ReadOnlySpan<Gap> gaps)
{
    private readonly ReadOnlySpan<Gap> gaps = gaps;
    private int next;

    /// <summary>Where the stretch starts in the read.</summary>
    public int Offset { get; private set; } = placement.From;

    /// <summary>Where it starts on the draft.</summary>
    public int Position { get; private set; } = placement.Start;

    public int Length { get; private set; }

    /// <summary>The length of the gap after it, as in <see cref="Gap"/>; 0 after the last.</summary>
    public int GapAfter { get; private set; }

    public readonly int End => Position + Length;

    /// <summary>One past the last position that an alignment covers.</summary>
    public static int EndOf(Placement placement, ReadOnlySpan<Gap> gaps)
    {
        int end = placement.Start + placement.To - placement.From;
        foreach (var gap in gaps)
            end -= gap.Length;
        return end;
    }

    public bool Next()
    {
        if (next > gaps.Length || !placement.IsPlaced)
            return false;
        Offset += Length + Math.Max(0, GapAfter);
        Position += Length + Math.Max(0, -GapAfter);
        (int end, GapAfter) = next < gaps.Length ? gaps[next] : new Gap(placement.To, 0);
        Length = end - Offset;
        next++;
        return true;
    }
}
