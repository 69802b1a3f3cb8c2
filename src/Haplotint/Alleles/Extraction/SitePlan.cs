using Haplotint.Formats;

namespace Haplotint.Alleles.Extraction;

/// <summary>A stretch of a contig whose sites are known, ready to have its reads called.</summary>
/// <param name="Region">Where it lies.</param>
/// <param name="Columns">For each of its sites, the site's number in the output, from 0.</param>
/// <param name="Call">Calls the reads that it is given. Sites are numbered within the stretch, alleles as
/// written.</param>
internal sealed record SiteStretch(Region Region, int[] Columns, Func<IEnumerable<AlignmentRecord>, StretchCalls> Call);

/// <summary>The sites that fragments are extracted at. It comes to know them as its stretches are taken.</summary>
internal abstract class SitePlan
{
    /// <summary>
    /// Longer stretches read fewer records twice; shorter ones take less memory, and share out better.
    /// </summary>
    protected const int StretchLength = 1 << 17;

    /// <summary>For each site of the output, its contig and its position from 0.</summary>
    public List<(string Contig, int Start)> Places { get; } = [];

    /// <summary>The VCF records that are not called, counted by reason.</summary>
    public virtual string SkippedVariants => "";

    /// <summary>The stretches that hold the sites to call, in order. They can be taken once.</summary>
    public abstract IEnumerable<SiteStretch> Stretches(RegionSet regions, RunContext context);
}
