using Haplotint.Coloring;
using Haplotint.Formats;

namespace Haplotint.Phasing;

/// <summary>What to phase, and where to write it.</summary>
/// <param name="Reads">The alignments, with the reference, regions and samples.</param>
/// <param name="Output">The phased VCF or BCF file.</param>
internal sealed record PhaseOptions(ReadRequest Reads, string Output)
{
    public const double DefaultMinLink = 12;

    /// <summary>The variants. Without them, they are found in the reads.</summary>
    public string? Vcf { get; init; }

    /// <summary>A number, or a BED file with the ploidy in its fourth column.</summary>
    public string? Ploidy { get; init; }

    /// <summary>Phase sets are cut at links that are less sure than this, Phred-scaled.</summary>
    public double MinLink { get; init; } = DefaultMinLink;

    public bool KeepGenotypes { get; init; }

    /// <summary>Where to write the reads with their haplotypes, if anywhere.</summary>
    public string? Tagged { get; init; }

    /// <summary>Where to write a report, if anywhere, and what draws it once the run is summed up.</summary>
    public (string Path, Action<PhaseSummary, Stream> Write)? Report { get; init; }

    /// <summary>For the headers of the outputs.</summary>
    public string? CommandLine { get; init; }

    public EngineOptions Engine { get; init; } = new();

    /// <summary>What must still be given, in words for the user; null if nothing.</summary>
    public string? Lack => Vcf is null && Reads.Reference is null
        ? "give the variants with --vcf, or a --reference to find them against."
        : null;
}
