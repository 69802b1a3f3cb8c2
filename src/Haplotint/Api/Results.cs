using Haplotint.Coloring;
using Haplotint.Strains;

namespace Haplotint;

/// <summary>What <see cref="Haplotyper.Solve"/> found.</summary>
public sealed class SolveResult
{
    internal SolveResult(Solution solution)
    {
        var found = solution.Haplotypes;
        Haplotypes = [.. Enumerable.Range(0, found.Count).Select(h => Enumerable.Range(0, found.SiteCount)
            .Select(site => found[site][h] == Fragments.Haplotypes.Unknown ? (int?)null : found[site][h]).ToArray())];
        Blocks = [.. solution.Blocks.Select(block => block.SiteIds)];
        Assignments = [.. solution.Colors.Select((color, f) => solution.Fragments[f].IsEmpty ? (int?)null : color)];
        Mec = solution.Mec;
    }

    /// <summary>Each haplotype's allele at each site; null where none of its fragments has a call.</summary>
    public IReadOnlyList<IReadOnlyList<int?>> Haplotypes { get; }

    /// <summary>The sites of each connected block. Haplotypes are not linked from one block to the next.</summary>
    public IReadOnlyList<IReadOnlyList<int>> Blocks { get; }

    /// <summary>Each fragment's nearest haplotype, from 0; null for a fragment without calls.</summary>
    public IReadOnlyList<int?> Assignments { get; }

    /// <summary>The minimum error correction: the calls that differ from their fragment's haplotype.</summary>
    public long Mec { get; }
}

/// <summary>What <see cref="Haplotyper.Phase"/> did, summed over the samples.</summary>
public sealed class PhaseResult
{
    internal PhaseResult(long heterozygous, long phased, long phaseSets, long changedGenotypes) =>
        (Heterozygous, Phased, PhaseSets, ChangedGenotypes) = (heterozygous, phased, phaseSets, changedGenotypes);

    /// <summary>The heterozygous variants in the regions asked for, on contigs that have reads.</summary>
    public long Heterozygous { get; }

    /// <summary>How many of them were phased.</summary>
    public long Phased { get; }

    /// <summary>How many phase sets they lie in.</summary>
    public long PhaseSets { get; }

    /// <summary>The genotypes that were changed. The old ones are in the output's <c>OGT</c> field.</summary>
    public long ChangedGenotypes { get; }
}

/// <summary>One strain of one segment.</summary>
public sealed class ViralStrain
{
    private readonly Strain strain;

    internal ViralStrain(string segment, Strain strain) => (Segment, this.strain) = (segment, strain);

    /// <summary>The contig or region that it belongs to.</summary>
    public string Segment { get; }

    /// <summary>Its name, as in <c>strains.fasta</c>.</summary>
    public string Name => strain.Name;

    /// <summary>Its bases, with N for each that its reads do not settle.</summary>
    public string Sequence => strain.Sequence;

    /// <summary>Its share of the segment's reads.</summary>
    public double Frequency => strain.Frequency;

    /// <summary>The 95% interval of <see cref="Frequency"/>, for the sampling of reads alone.</summary>
    public (double Low, double High) Interval => strain.Interval;

    /// <summary>Its mean depth over the bases that are known.</summary>
    public double Depth => strain.Depth;

    /// <summary>Pairs of reference positions, from 1, across which it may go on as another strain.</summary>
    public IReadOnlyList<(int Left, int Right)> UncertainLinks =>
        [.. strain.UncertainLinks.Select(gap => (gap.Left, gap.Right))];
}
