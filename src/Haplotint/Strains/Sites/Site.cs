namespace Haplotint.Strains;

/// <summary>A place where strains or reads differ: the base of a column, or a gap before it.</summary>
/// <param name="Column">The position on the backbone, which is the most frequent strain's draft.</param>
/// <param name="IsGap">Whether its alleles are insertions and deletions.</param>
internal sealed record Site(int Column, bool IsGap)
{
    /// <summary>Differences that are no further apart than this may be one error, or one misalignment.</summary>
    public const int OnePlace = 25;

    /// <summary>Edits of the backbone. The first changes nothing.</summary>
    public List<Edit> Alleles { get; } = [];

    /// <summary>For each allele, the share of reads up to which it may be systematic error.</summary>
    public double[] Ceilings { get; set; } = [];

    /// <summary>At a gap, the grade of a call. At a base, by how many grades calls are worse than elsewhere.</summary>
    public int Grade { get; set; }

    /// <summary>At a gap, how far a read must reach past it to tell the alleles apart.</summary>
    public int Reach { get; set; }

    /// <summary>Whether every gap here is too long to be taken for a few errors.</summary>
    public bool IsLong { get; set; }

    public int IndexOf(Edit edit) =>
        Alleles.FindIndex(allele => allele.Removed == edit.Removed && allele.Added.AsSpan().SequenceEqual(edit.Added));

    /// <summary>The bases that an allele inserts, or, if negative, deletes.</summary>
    public int Growth(int allele) => Alleles[allele].Added.Length - Alleles[allele].Removed;
}
