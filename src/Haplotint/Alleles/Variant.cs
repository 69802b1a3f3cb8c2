namespace Haplotint.Alleles;

/// <summary>An allele as the least change to the reference: the bases from Start up to End become these.</summary>
internal readonly record struct Edit(int Start, int End, string Bases)
{
    public bool IsNone => Start == End && Bases.Length == 0;

    /// <summary>Whether the two cannot lie on one haplotype. Two insertions at one place cannot.</summary>
    public bool Overlaps(Edit other) => !IsNone && !other.IsNone
        && ((Start < other.End && other.Start < End) || (Start == other.Start && End == other.End));
}

/// <summary>A place where a sample may differ from the reference.</summary>
/// <param name="Position">Where <paramref name="Reference"/> starts, from 0.</param>
/// <param name="Reference">The reference's bases, in upper case.</param>
/// <param name="Alleles">
/// The alleles that the sample may have. With only one, it is no site, but context for others.
/// </param>
internal readonly record struct Variant(int Position, string Reference, string[] Alleles)
{
    public int End => Position + Reference.Length;

    public bool IsSite => Alleles.Length > 1;

    public bool ChangesLength
    {
        get
        {
            foreach (string allele in Alleles)
            {
                if (allele.Length != Reference.Length)
                    return true;
            }

            return false;
        }
    }

    /// <summary>What one of the alleles changes.</summary>
    public Edit EditOf(string allele)
    {
        int tail = 0;
        while (tail < Math.Min(Reference.Length, allele.Length) && Reference[^(tail + 1)] == allele[^(tail + 1)])
            tail++;
        int head = Reference.AsSpan(..^tail).CommonPrefixLength(allele.AsSpan(..^tail));
        return new Edit(Position + head, End - tail, allele[head..^tail]);
    }
}
