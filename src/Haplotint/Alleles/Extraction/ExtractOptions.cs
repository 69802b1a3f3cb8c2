using Haplotint.Formats;

namespace Haplotint.Alleles.Extraction;

/// <summary>What to extract, and where to write it.</summary>
internal sealed record ExtractOptions(ReadRequest Reads, string Output)
{
    /// <summary>Known variants. Without them, sites are found in the pile-up.</summary>
    public string? Vcf { get; init; }

    /// <summary>By default a fragment file for known variants, and else a matrix.</summary>
    public FragmentFormat? Format { get; init; }

    /// <summary>The share of a position's calls that a base needs; by default, more than error explains.</summary>
    public double? MinFrequency { get; init; }

    /// <summary>
    /// Records of a molecule that reach further than this from its start become fragments of their own.
    /// </summary>
    public int? MaxInsert { get; init; }
}

/// <summary>What was written, and what was passed over.</summary>
/// <param name="Fragments">The rows or lines written.</param>
/// <param name="Sites">The sites that reads were called at.</param>
/// <param name="SkippedReads">Counts by reason, in words; empty if there are none.</param>
/// <param name="SkippedVariants">The same for VCF records.</param>
internal sealed record ExtractSummary(long Fragments, int Sites, string SkippedReads, string SkippedVariants);
