using Haplotint.Alleles;
using Haplotint.Coloring.Mixture;
using Haplotint.Formats;

namespace Haplotint.Phasing;

/// <summary>Decides what is to be done with each sample of each record, and takes the old phasing off it.</summary>
internal sealed class SiteReader(PloidyMap ploidies, bool keepGenotypes, PhaseSummary summary, RunContext context)
{
    // The chance that a site's calls err systematically. Indels mostly lie in repeats, where every platform slips.
    private const double SubstitutionSuspicion = 0.02, IndelSuspicion = 0.2;

    private static readonly string[] PhaseFields = ["PS", "PQ", "PSL", "PSO", "PSQ", "HP"];

    // Nearly every site has these alleles in play, and shares this array.
    private static readonly int[] RefAndAlt = [0, 1];

    private readonly HashSet<string> warned = [];

    /// <summary>
    /// A site with these of the record's alleles in play. <paramref name="copies"/> is its genotype, in order.
    /// </summary>
    public static Site Create(VcfRecord record, int[] inPlay, int[] copies, int ploidy, DosageKnowledge knowledge)
    {
        int[] alleles = inPlay.Contains(0) && inPlay.Contains(1) && !inPlay.ContainsAnyExcept(0, 1)
            ? RefAndAlt
            : [.. inPlay.Distinct().Order()];
        string[] sequences = alleles.Length == record.Alleles.Length ? record.Alleles : Spell(record, alleles);
        var variant = new Variant(record.Start, record.Alleles[0], sequences);
        var genotype = default(Arrangement);
        for (int h = 0; h < copies.Length; h++)
            genotype = genotype.With(h, Array.IndexOf(alleles, copies[h]));
        double suspicion = variant.ChangesLength ? IndelSuspicion : SubstitutionSuspicion;
        var prior = new SitePrior(alleles.Length, knowledge, genotype, suspicion);
        return new Site(record, variant, alleles, ploidy, prior);
    }

    /// <summary>Whether all these alleles, and REF, are spelled out in bases.</summary>
    public static bool AreSequences(VcfRecord record, ReadOnlySpan<int> alleles)
    {
        foreach (int allele in alleles)
        {
            if (!VcfRecord.IsSequence(record.Alleles[allele]))
                return false;
        }

        return VcfRecord.IsSequence(record.Alleles[0]);
    }

    public static void CheckPloidy(VcfRecord record, Genotype genotype)
    {
        if (genotype.Ploidy > Limits.Ploidy)
        {
            throw new HaplotintException(
                $"{record.Place}: the ploidy is {genotype.Ploidy}, and the limit is {Limits.Ploidy}.");
        }
    }

    /// <summary>A homozygous variant, which is no site but helps to call its neighbors; or null.</summary>
    public static Site? Context(VcfRecord record, Genotype genotype) =>
        genotype is { Alleles: [> 0 and int allele, ..], HasMissing: false, IsHeterozygous: false }
        && record.PassesFilter && AreSequences(record, genotype.Alleles)
            ? Create(record, [allele], [], genotype.Ploidy, DosageKnowledge.Fixed)
            : null;

    public Site? Read(VcfRecord record, int contig, int sample)
    {
        var genotype = record.GetGenotype(sample);
        int? asked = ploidies.At(contig, record.Start);
        if (genotype.Ploidy == 0)
            return WithoutGenotype(record, asked, DosageKnowledge.Unknown);
        if (!genotype.IsHeterozygous)
            return Context(record, genotype);

        CheckPloidy(record, genotype);
        Unphase(record, sample, genotype);
        if (!record.PassesFilter || !AreSequences(record, genotype.Alleles) || asked == 1)
        {
            summary.Count(!record.PassesFilter ? Outcome.Filtered : asked == 1 ? Outcome.Haploid : Outcome.Symbolic);
            return null;
        }
        if (asked is > 2 and int ploidy && genotype.Ploidy == 2 && !keepGenotypes)
        {
            WarnOnce($"the genotypes are diploid, so the dosage at ploidy {ploidy} is found from the reads. "
                + "The old genotype is kept in OGT.");
            return Create(record, genotype.Alleles, [], ploidy, DosageKnowledge.Heterozygous);
        }
        if (asked is not null && asked != genotype.Ploidy)
        {
            WarnOnce($"some genotypes have ploidy {genotype.Ploidy} where --ploidy says {asked}. "
                + "The genotypes are followed.");
        }
        var knowledge = keepGenotypes || genotype.Ploidy == 2 ? DosageKnowledge.Fixed : DosageKnowledge.Likely;
        return Create(record, genotype.Alleles, genotype.Alleles, genotype.Ploidy, knowledge);
    }

    /// <summary>A site whose genotype is to be found, among all its alleles that are spelled out.</summary>
    public static Site? Open(VcfRecord record, int ploidy, DosageKnowledge knowledge)
    {
        int[] alleles = [.. Enumerable.Range(0, record.Alleles.Length).Where(allele => AreSequences(record, [allele]))];
        return record.PassesFilter && alleles.Length is > 1 and <= Limits.AllelesPerSite
            ? Create(record, alleles, [], ploidy, knowledge)
            : null;
    }

    private Site? WithoutGenotype(VcfRecord record, int? asked, DosageKnowledge knowledge)
    {
        var site = Open(record, asked ?? PloidyMap.Usual, knowledge);
        if (site is not null)
        {
            WarnOnce(asked is null
                ? "sites without genotypes are taken to be diploid, and genotyped from the reads. "
                    + "If that is wrong, give --ploidy."
                : $"sites without genotypes are genotyped from the reads, at ploidy {asked}.");
        }
        return site;
    }

    private static string[] Spell(VcfRecord record, int[] alleles) =>
        Array.ConvertAll(alleles, allele => record.Alleles[allele]);

    private static void Unphase(VcfRecord record, int sample, Genotype genotype)
    {
        if (record.GetFormat(sample, "GT")!.Contains('|'))
            record.SetGenotype(sample, new Genotype([.. genotype.Alleles.Order()], IsPhased: false));
        foreach (string field in record.Column(VcfRecord.FormatColumn).Contains((byte)'P') ? PhaseFields : [])
            record.RemoveFormat(sample, field);
    }

    private void WarnOnce(string message)
    {
        if (warned.Add(message))
            context.Warn(message);
    }
}
