using Haplotint.Alleles;

namespace Haplotint.Phasing;

/// <summary>One sample's part of a stretch.</summary>
internal sealed class SampleStretch
{
    /// <summary>Those of the sites, and the homozygous ones between them.</summary>
    public List<Variant> Variants { get; } = [];

    public List<Site> Sites { get; } = [];

    public StretchCalls Calls { get; set; } = new();
}
