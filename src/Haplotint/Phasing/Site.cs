using Haplotint.Alleles;
using Haplotint.Coloring.Mixture;
using Haplotint.Formats;

namespace Haplotint.Phasing;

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
internal readonly record struct SitePhase(
    PhaseSet Set, SiteAssessment Assessment, double Error, Outcome Outcome, bool IsGenotyped);
