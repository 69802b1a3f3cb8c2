using Haplotint.Alleles;
using Haplotint.Coloring.Mixture;
using Haplotint.Formats;

namespace Haplotint.Phasing;

/// <summary>One sample's part of a stretch.</summary>
internal sealed class SampleStretch
{
    /// <summary>Those of the sites, and the homozygous ones between them.</summary>
    public List<Variant> Variants { get; } = [];

    public List<Site> Sites { get; } = [];

    public StretchCalls Calls { get; set; } = new();
}

/// <summary>One sample's variant at one record.</summary>
/// <param name="Record">The record.</param>
/// <param name="Variant">The alleles in play.</param>
/// <param name="VcfAlleles">Each one's number in the record.</param>
/// <param name="Ploidy">The number of haplotypes here.</param>
/// <param name="Prior">What the record's genotype says.</param>
internal sealed record Site(VcfRecord Record, Variant Variant, int[] VcfAlleles, int Ploidy, SitePrior Prior)
{
    /// <summary>Null until it is solved, and where no read calls it.</summary>
    public SitePhase? Phase { get; set; }

    /// <summary>Its phase as a VCF file has it, for tagging reads.</summary>
    public GivenPhase? Given { get; set; }

    /// <summary>What became of it; null until its record is written, and for a candidate that is dropped.</summary>
    public Outcome? Written { get; set; }

    /// <summary>Whether it was written with another genotype than it came with.</summary>
    public bool IsChanged { get; set; }

    public bool IsOverruledBy(Arrangement found) =>
        Prior.Knowledge == DosageKnowledge.Heterozygous || found.Dosage(Ploidy) != Prior.Genotype.Dosage(Ploidy);
}

/// <summary>A site's GT, PS and PQ.</summary>
internal readonly record struct GivenPhase(Arrangement Alleles, int Set, byte Quality);

/// <summary>What was found for one site.</summary>
/// <param name="Set">The set it lies in.</param>
/// <param name="Assessment">Its arrangement, in the set's order of haplotypes.</param>
/// <param name="Error">The chance that this is wrong, or wrongly linked to the sites before.</param>
/// <param name="Outcome">Phased, or what keeps it out of the set.</param>
/// <param name="IsGenotyped">Whether its dosage is sure enough to be written.</param>
internal sealed record SitePhase(PhaseSet Set, SiteAssessment Assessment, double Error, Outcome Outcome, bool IsGenotyped);

/// <summary>Sites whose haplotypes are linked.</summary>
internal sealed class PhaseSet(int ploidy)
{
    // For each haplotype, a bit for each other that it has differed from.
    private readonly int[] differs = new int[ploidy];

    /// <summary>The position of its first phased site, from 1, once that is written.</summary>
    public int? Name { get; set; }

    /// <summary>How many of its sites are phased.</summary>
    public int Size { get; set; }

    /// <summary>Whether the two have differed so far. If not, it cannot be wrong to exchange them.</summary>
    public bool TellsApart(int first, int second) => (differs[first] >> second & 1) != 0;

    /// <summary>Whether a site parts two haplotypes that the set tells apart, but the site's own fragments cannot.</summary>
    public bool IsGuessAt(SiteAssessment site)
    {
        for (int a = 0; a < differs.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                if (site.Twins[a] == site.Twins[b] && site.Arrangement[a] != site.Arrangement[b] && TellsApart(a, b))
                    return true;
            }
        }
        return false;
    }

    public void Extend(Arrangement arrangement)
    {
        for (int a = 0; a < differs.Length; a++)
        {
            for (int b = 0; b < differs.Length; b++)
                differs[a] |= arrangement[a] != arrangement[b] ? 1 << b : 0;
        }
    }
}
