using Haplotint.Formats;

namespace Haplotint.Alleles.Extraction;

/// <summary>A stretch of a contig whose sites are known, ready to have its reads called.</summary>
/// <param name="Region">Where it lies.</param>
/// <param name="Columns">For each of its sites, the site's number in the output, from 0.</param>
/// <param name="Call">Calls the reads that it is given. Sites are numbered within the stretch, alleles as
/// written.</param>
internal sealed record SiteStretch(Region Region, int[] Columns, Func<IEnumerable<AlignmentRecord>, StretchCalls> Call);

/// <summary>The sites that fragments are extracted at.</summary>
/// <param name="Places">For each site of the output, its contig and its position from 0.</param>
/// <param name="Stretches">The stretches that hold the sites to call.</param>
/// <param name="SkippedVariants">The VCF records that are not called, counted by reason.</param>
internal sealed record SitePlan(
    List<(string Contig, int Start)> Places, List<SiteStretch> Stretches, string SkippedVariants = "")
{
    /// <summary>
    /// Longer stretches read fewer records twice; shorter ones take less memory, and share out better.
    /// </summary>
    public const int StretchLength = 1 << 17;
}
